/* Beeps once, then plays a note of the scale for as long as a switch is held. */

#include <avr32/ap7000.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/interrupts.h>

/* The DAC takes a sample every 256 ticks of the 12 MHz oscillator. The processor runs at 20 MHz,
 * which leaves it 426 cycles for each. */
#define SAMPLE_RATE (12000000 / 256)

/* How far the phase moves in one sample, when 2^32 is a whole period. */
#define STEP(hertz) ((uint32_t)(4294967296.0 / SAMPLE_RATE * (hertz)))

#define VOLUME 4000
#define SWITCHES 0xff /* PB0 to PB7, low when pressed */
#define LEDS 0xff     /* PC0 to PC7 */

/* From SW0, on the right, to SW7. */
static const uint32_t kScale[8] = {STEP(523.25), STEP(493.88), STEP(440.00), STEP(392.00),
                                   STEP(349.23), STEP(329.63), STEP(293.66), STEP(261.63)};

/* Shared with the interrupt handler, so volatile. A step of 0 is silence. */
static volatile uint32_t step;
static volatile uint32_t samplesPlayed;

static void playSample(void) {
    static uint32_t phase;
    phase += step;
    const int16_t square = phase >> 31 ? VOLUME : -VOLUME;
    const uint32_t sample = step != 0 ? (uint16_t)square : 0;
    AVR32_ABDAC.sdr = sample << 16 | sample; /* both channels; this also clears the interrupt */
    ++samplesPlayed;
}

static void startSwitchesAndLeds(void) {
    AVR32_PIOB.per = SWITCHES;
    AVR32_PIOB.puer = SWITCHES;
    AVR32_PIOC.per = LEDS;
    AVR32_PIOC.oer = LEDS;
}

static void startSound(void) {
    const uint32_t dacPins = 1 << 20 | 1 << 21;
    AVR32_PIOB.pdr = dacPins;
    AVR32_PIOB.asr = dacPins;
    AVR32_PM.gcctrl[AVR32_PM_GCLK_ABDAC] = AVR32_PM_OSCSEL_MASK | AVR32_PM_CEN_MASK;

    set_interrupts_base((void*)AVR32_INTC_ADDRESS);
    register_interrupt(playSample, AVR32_ABDAC_IRQ / 32, AVR32_ABDAC_IRQ % 32, INT3);
    init_interrupts();
    AVR32_ABDAC.cr = AVR32_ABDAC_CR_EN_MASK;
    AVR32_ABDAC.ier = AVR32_ABDAC_IER_TX_READY_MASK;
}

static void waitForInterrupt(void) {
    __asm__ volatile("sleep 0");
}

int main(void) {
    printf("Hello from the STK1000. Hold a switch to play a note.\n");
    startSwitchesAndLeds();
    startSound();

    step = STEP(440);
    while (samplesPlayed < SAMPLE_RATE / 2)
        waitForInterrupt();

    for (;;) {
        const uint32_t held = ~AVR32_PIOB.pdsr & SWITCHES;
        AVR32_PIOC.sodr = held;
        AVR32_PIOC.codr = ~held & LEDS;
        step = held != 0 ? kScale[__builtin_ctz(held)] : 0;
        waitForInterrupt();
    }
}
