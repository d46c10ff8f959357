/* Compiled for the tests of debug information, and never run. */

typedef unsigned short Phase;
enum Wave { Square, Saw = 7 };

struct Voice {
    signed char note;
    volatile Phase phase;
    union {
        float gain;
        unsigned raw;
    };
    unsigned on : 1;
    int detune : 5;
    unsigned length : 13;
    struct Voice* next;
};

int position = -2048;
unsigned ticks = 4000000000U;
const double tempo = 92.5;
long long total = -5000000000LL;
enum Wave wave = Saw;
short table[2][3] = {{1, 2, 3}, {4, 5, -6}};
struct Voice voices[3] = {[2] = {-12, 60000, {0.25F}, 1, -7, 5000, &voices[1]}};
static unsigned char level = 200;
static int shared = 1;

/* clang-format off */
int next(void) { static int calls = 41; return ++calls + level + shared; }
/* clang-format on */
const int lineOfNext = __LINE__ - 2;

void _start(void) {
    next();
}
