/* Whole powers, by repeated squaring. */

#define DEFINE_POWER(name, Real)                                                                   \
    Real name(Real base, int exponent) {                                                           \
        unsigned left = exponent < 0 ? -(unsigned)exponent : (unsigned)exponent;                   \
        Real power = left & 1 ? base : 1;                                                          \
        while (left >>= 1) {                                                                       \
            base *= base;                                                                          \
            if (left & 1)                                                                          \
                power *= base;                                                                     \
        }                                                                                          \
        return exponent < 0 ? 1 / power : power;                                                   \
    }

DEFINE_POWER(__powidf2, double)
DEFINE_POWER(__powisf2, float)
