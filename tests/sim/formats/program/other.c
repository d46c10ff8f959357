static int shared = 2;

int other(void) {
    return shared++;
}
