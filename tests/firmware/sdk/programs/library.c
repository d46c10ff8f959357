/* Prints what the C library does with everyday calls. It is built for the board and for the host,
 * whose own library gives the right answers. */

#include <complex.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void formats(void) {
    printf("%d %5u|%-6x|%+04d %#o %c %.3s %% %zu %hhd\n", -42, 7U, 255U, 5, 8U, 'q', "abcdef",
           sizeof(char), (signed char)-3);
    printf("%lld %llu %" PRIx64 " %" PRId32 " %jd\n", -9223372036854775807LL, ~0ULL,
           UINT64_C(0x123456789abcdef), INT32_MIN, INTMAX_MAX);
    printf("%f %.0f %e %g %g %10.3f %.17g %a %Lf\n", 3.14159, 2.5, -1e-300, 1e6, 0.0001, -2.0005,
           0.1, 1.5, 0.25L);
    printf("%f %f %.30f %g\n", INFINITY, 1e22, 1.0 / 3, 4.9e-324);
    char text[8];
    const volatile int number = 123456789;
    const int wanted = snprintf(text, sizeof text, "%d", number);
    printf("%d %s\n", wanted, text);
    fputs("fputs ", stdout);
    putchar('c');
    puts(" puts");
}

static void parsing(void) {
    int whole = 0;
    long long large = 0;
    float single = 0;
    double real = 0;
    char word[8] = "";
    const int found = sscanf("-17 0x1fffffffff 2.5 6.02e23 abc1", "%d %lli %f %lf %7[a-z]", &whole,
                             &large, &single, &real, word);
    printf("%d: %d %lld %g %g %s\n", found, whole, large, single, real, word);
    char* rest = NULL;
    printf("%.17g ", strtod("2.2250738585072011e-308x", &rest));
    printf("%s %ld %llu %d %g\n", rest, strtol("-zz", NULL, 36), strtoull("0777", NULL, 0),
           atoi(" 12 "), atof("0x1.8p1"));
    errno = 0;
    const long long clipped = strtoll("99999999999999999999", NULL, 10);
    printf("%lld %d %d\n", clipped, errno == ERANGE, getchar());
}

static int sign(int number) {
    return (number > 0) - (number < 0);
}

/* Every alignment, and lengths on both sides of the word-sized loops. */
static void strings(void) {
    for (int size = 0; size < 78; size += size < 20 ? 1 : 7) {
        uint32_t sum = 0;
        for (int from = 0; from < 8; ++from) {
            for (int to = 0; to < 8; ++to) {
                char a[112], b[112];
                for (int i = 0; i < 112; ++i)
                    a[i] = (char)(i * 2 + 1), b[i] = (char)(255 - i);
                memcpy(b + to, a + from, size);
                sum = sum * 31 + sign(memcmp(b + to, a + from, size + 1));
                memmove(a + to, a + from, size);
                memset(b + size + from + 8, size, to);
                a[from + size] = 0;
                sum = sum * 31 + strlen(a + from) + (strchr(a + from, 41) != NULL);
                b[111] = 0;
                sum = sum * 31 + sign(strcmp(a + from, b + to));
                char copy[112];
                memcpy(copy + to, a + from, size + 1);
                sum = sum * 31 + sign(strcmp(copy + to, a + from));
                copy[to + size / 2] |= size > 0 ? 0x80 : 0;
                sum = sum * 31 + sign(strcmp(copy + to, a + from));
                for (int i = 0; i < 112; ++i)
                    sum = sum * 31 + (uint8_t)a[i] * 256 + (uint8_t)b[i];
                memset(a + to, from, size);
                for (int i = 0; i < 112; ++i)
                    sum = sum * 31 + (uint8_t)a[i];
            }
        }
        printf("%d: %08" PRIx32 "\n", size, sum);
    }
    char list[] = "do, re,mi";
    for (const char* note = strtok(list, ", "); note; note = strtok(NULL, ", "))
        printf("%s %zu %s\n", strstr("do re mi", note), strcspn(note, "aeiou"),
               strrchr(note, *note));
    for (int c = 0; c < 128; c += 3)
        printf("%d%d%d%02x ", !!isalpha(c), !!ispunct(c), !!isspace(c), toupper(c));
    puts(localeconv()->decimal_point);
}

static int compare(const void* left, const void* right) {
    return *(const int*)left - *(const int*)right;
}

static void memoryAndSorting(void) {
    int* numbers = calloc(10, sizeof(int));
    int* more = realloc(numbers, 200 * sizeof(int));
    if (!more)
        abort();
    for (int i = 10; i < 200; ++i)
        more[i] = i * 7919 % 1009;
    qsort(more, 200, sizeof(int), compare);
    const int* found = bsearch(&more[123], more, 200, sizeof(int), compare);
    printf("%d %d %d %d %d\n", more[9], more[10], more[199], (int)(found - more), div(-7, 2).rem);
    free(more);
}

static void calendar(void) {
    const time_t moment = 1234567890;
    char text[64];
    strftime(text, sizeof text, "%a %d %b %Y %H:%M:%S day %j", gmtime(&moment));
    printf("%s, %s", text, asctime(gmtime(&moment)));
    struct tm first = {.tm_year = 100, .tm_mday = 1};
    struct tm later = {.tm_year = 100, .tm_mday = 61};
    printf("%g\n", difftime(mktime(&later), mktime(&first)));
}

#define BOTH(name)                                                                                 \
    { #name, name, name##f }

static void mathematics(void) {
    static const struct {
        const char* name;
        double (*precise)(double);
        float (*rough)(float);
    } kFunctions[] = {BOTH(sin),  BOTH(cos),   BOTH(tan),   BOTH(asin),   BOTH(acos),  BOTH(atan),
                      BOTH(sinh), BOTH(cosh),  BOTH(tanh),  BOTH(asinh),  BOTH(atanh), BOTH(exp),
                      BOTH(exp2), BOTH(expm1), BOTH(log),   BOTH(log2),   BOTH(log10), BOTH(log1p),
                      BOTH(sqrt), BOTH(cbrt),  BOTH(floor), BOTH(ceil),   BOTH(round), BOTH(trunc),
                      BOTH(rint), BOTH(fabs),  BOTH(erf),   BOTH(tgamma), BOTH(lgamma)};
    for (size_t i = 0; i < sizeof kFunctions / sizeof kFunctions[0]; ++i)
        printf("%s %.12g %.12g %.4g\n", kFunctions[i].name, kFunctions[i].precise(0.3),
               kFunctions[i].precise(0.95), kFunctions[i].rough(0.7F));
    const volatile double x = 440.5, y = 1.25, zero = 0;
    printf("%.12g %.12g %g %.12g %.12g %ld %g %.12Lg\n", pow(x, y), atan2(y, -x), fmod(x, y),
           hypot(x, y), sin(x * 1e20), lround(x), ldexp(y, 40), sqrtl(x));
    const volatile int power = -5;
    printf("%.12g %.5g %d %d\n", __builtin_powi(y, power), __builtin_powif((float)y, -power),
           !!isnan(sqrt(-y)), !!isinf(log(zero)));

    const double complex a = x + y * I, b = y - 3 * I, endless = x / zero;
    const float complex single = (float complex)a;
    const double complex results[] = {a * b, a / b, b / a, a / endless, cexp(b), csqrt(a)};
    for (size_t i = 0; i < sizeof results / sizeof results[0]; ++i)
        printf("%.12g %.12g\n", creal(results[i]) + 0, cimag(results[i]) + 0);
    printf("%.4g %.4g %g %g\n", cimagf(single * single), crealf((float complex)b / single),
           cabs(a / (zero + zero * I)), cabs(a / (zero + zero * I) * b));
}

static jmp_buf landing;

static void leap(int value) {
    longjmp(landing, value);
}

static void jumps(void) {
    static int turns;
    switch (setjmp(landing)) {
    case 0: leap(turns++); break;
    case 1: leap(7 * turns++); break;
    case 7: printf("landed after %d\n", turns); break;
    default: abort();
    }
}

__attribute__((constructor(200))) static void second(void) {
    puts("second constructor");
}

__attribute__((constructor(101))) static void first(void) {
    puts("first constructor");
}

__attribute__((destructor)) static void last(void) {
    printf("destructor, with no end of line");
}

static void leaving(void) {
    puts("atexit");
}

int main(void) {
    atexit(leaving);
    formats();
    parsing();
    strings();
    memoryAndSorting();
    calendar();
    mathematics();
    jumps();
    return 0;
}
