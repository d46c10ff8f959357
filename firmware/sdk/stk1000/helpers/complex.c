/* Complex products and quotients, in which infinities win over NaNs as C99's annex G asks. */

static double _Complex make(double real, double imaginary) {
    const union {
        double parts[2];
        double _Complex whole;
    } number = {{real, imaginary}};
    return number.whole;
}

static int isInfinite(double real, double imaginary) {
    return __builtin_isinf(real) || __builtin_isinf(imaginary);
}

static int isFinite(double real, double imaginary) {
    return __builtin_isfinite(real) && __builtin_isfinite(imaginary);
}

/* Leaves only the direction of an infinite number, and takes the NaNs out of any other. */
static void tame(double* real, double* imaginary) {
    const int infinite = isInfinite(*real, *imaginary);
    if (infinite || __builtin_isnan(*real))
        *real = __builtin_copysign(__builtin_isinf(*real) ? 1 : 0, *real);
    if (infinite || __builtin_isnan(*imaginary))
        *imaginary = __builtin_copysign(__builtin_isinf(*imaginary) ? 1 : 0, *imaginary);
}

double _Complex __muldc3(double a, double b, double c, double d) {
    const double real = a * c - b * d;
    const double imaginary = a * d + b * c;
    if (!__builtin_isnan(real) || !__builtin_isnan(imaginary) ||
        !(isInfinite(a, b) || isInfinite(c, d) || isInfinite(a * c, b * d) ||
          isInfinite(a * d, b * c)))
        return make(real, imaginary);
    tame(&a, &b);
    tame(&c, &d);
    return make(__builtin_inf() * (a * c - b * d), __builtin_inf() * (a * d + b * c));
}

double _Complex __divdc3(double a, double b, double c, double d) {
    /* Smith's method: squaring the divisor could overflow. */
    const int tall = __builtin_fabs(c) < __builtin_fabs(d);
    const double ratio = tall ? c / d : d / c;
    const double size = tall ? c * ratio + d : d * ratio + c;
    const double real = (tall ? a * ratio + b : b * ratio + a) / size;
    const double imaginary = (tall ? b * ratio - a : b - a * ratio) / size;
    if (!__builtin_isnan(real) || !__builtin_isnan(imaginary))
        return make(real, imaginary);

    double scale = __builtin_inf();
    if (c == 0 && d == 0)
        return make(__builtin_copysign(scale, c) * a, __builtin_copysign(scale, c) * b);
    if (isInfinite(a, b) && isFinite(c, d)) {
        tame(&a, &b);
    } else if (isInfinite(c, d) && isFinite(a, b)) {
        tame(&c, &d);
        scale = 0;
    } else {
        return make(real, imaginary);
    }
    return make(scale * (a * c + b * d), scale * (b * c - a * d));
}

float _Complex __mulsc3(float a, float b, float c, float d) {
    return (float _Complex)__muldc3(a, b, c, d);
}

float _Complex __divsc3(float a, float b, float c, float d) {
    return (float _Complex)__divdc3(a, b, c, d);
}
