#include "dac.h"

#include "abdac.h"
#include "require.h"

#define PRIORITY 3

_Static_assert(DAC_SAMPLE_RATE == ABDAC_RATE_OSC1, "The rate must be the crystal's");

static int16_t buffers[2][DAC_BUFFER_SIZE];

/* The handler plays `front`. `back` is the main loop's until `has_back`, and then the handler's. */
static int16_t* front = buffers[0];
static int16_t* volatile back = buffers[1];
static volatile uint32_t front_pos = DAC_BUFFER_SIZE;
static volatile bool has_back;

/* With nothing to play it writes a zero, on time, so the converter never knows of the gap. */
static void handle_interrupt(void) {
    uint32_t position = front_pos;
    abdac_write(position < DAC_BUFFER_SIZE ? front[position++] : 0);

    if (position == DAC_BUFFER_SIZE && has_back) {
        int16_t* const played = front;
        front = back;
        back = played;
        position = 0;
        has_back = false;
    }
    front_pos = position;
}

void dac_init(void) {
    abdac_init(handle_interrupt, PRIORITY);
    abdac_start(ABDAC_RATE_OSC1);
}

bool dac_may_write(void) {
    return !has_back;
}

int16_t* dac_back_buffer(void) {
    REQUIRE(!has_back);
    return back;
}

void dac_submit(void) {
    REQUIRE(!has_back);
    /* The samples are not volatile, so the compiler could otherwise store some after the flag. */
    __asm__ volatile("" ::: "memory");
    has_back = true;
}

uint32_t dac_samples_left(void) {
    return DAC_BUFFER_SIZE - front_pos;
}
