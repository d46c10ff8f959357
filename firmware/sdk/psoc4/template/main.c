/* Beeps once, then plays a triangle wave for as long as SW2 is held. sdk/psoc4.h lists the drivers,
 * rtos/rtos.h the kernel's calls, and design.yaml connects the PWM to its pin. */

#include "psoc4.h"
#include "rtos.h"

#include <stdio.h>
#include <stdlib.h>

#define SAMPLE_RATE 40000
#define SAMPLE_TIMER 0
#define TIMING_PIN PIN(2, 0) /* High during the handler: try `--scope P2.0`. */

/* How far the phase moves in one sample, when 2^32 is a whole period. */
#define STEP_FOR(hertz) ((uint32_t)(((uint64_t)(hertz) << 32) / SAMPLE_RATE))
/* Where the wave crosses its middle. */
#define REST_PHASE 0x40000000u

static volatile uint32_t step; /* 0 is silence. */

void TCPWM0_IRQHandler(void) {
    static uint32_t phase;
    pin_write(TIMING_PIN, true);
    timer_acknowledge(SAMPLE_TIMER);
    phase = step != 0 ? phase + step : REST_PHASE;
    pwm16_write((uint16_t)(0x4000 + abs((int16_t)(phase >> 16))));
    pin_write(TIMING_PIN, false);
}

static void sound(bool on) {
    step = on ? STEP_FOR(440) : 0;
    led_set(on ? LED_GREEN : LED_OFF);
}

static void follow_switch(void* unused) {
    (void)unused;
    sound(true);
    vTaskDelay(pdMS_TO_TICKS(500));
    for (;; vTaskDelay(pdMS_TO_TICKS(10)))
        sound(switch_is_pressed());
}

int main(void) {
    puts("Hello from the PSoC 4. Hold SW2 to play a note.");
    pin_set_up(TIMING_PIN, PIN_OUTPUT, BY_SOFTWARE);
    pwm16_start();
    timer_start(SAMPLE_TIMER, CPU_HERTZ / SAMPLE_RATE);
    xTaskCreate(follow_switch, "switch", configMINIMAL_STACK_SIZE, NULL, 1, NULL);
    vTaskStartScheduler();
}
