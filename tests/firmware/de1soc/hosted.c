/* Needs more stack than the on-chip RAM could give. */

int main(void) {
    volatile int recording[100000];
    recording[0] = 42;
    return recording[0];
}
