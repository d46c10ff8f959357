/* Takes the place of main.c. It times each task and interrupt of polysynth alone, in its worst
 * case, with the processor's cycle counter, and prints a table and a graph of load against
 * polyphony. */

#include "config.h"
#include "keyboard.h"
#include "link.h"
#include "recorder.h"
#include "role.h"
#include "rtos.h"
#include "screen.h"
#include "synth.h"

#include <stdio.h>
#include <stdlib.h>

#define ITERATIONS 32
#define TABLE_VOICES 8
#define GRAPH_STEP 16
#define PERCENT_PER_MARK 2
#define CYCLES_PER_US (CPU_HERTZ / 1000000)
#define ALL_KEYS (BIT(KEY_COUNT) - 1)
#define MIDDLE_C 60
#define FRAME_US 700 /* Longer than any of our frames. */

enum { PLAYBACK, SCAN, DECODE, SEND, DISPLAY, SAMPLE, RECEIVE, JOB_COUNT };

static const struct {
    const char* name;
    int priority; /* 0 for an interrupt. */
    float interval_us;
} jobs[JOB_COUNT] = {
    [PLAYBACK] = {"playback", PRIORITY_PLAYBACK, PLAYBACK_PERIOD_MS * 1000},
    [SCAN] = {"scan keys", PRIORITY_SCAN, SCAN_PERIOD_MS * 1000},
    /* These two each work through a full queue. */
    [DECODE] = {"decode", PRIORITY_DECODE, LINK_QUEUE_LENGTH* FRAME_US},
    [SEND] = {"CAN send and its interrupt", PRIORITY_SEND, 60000},
    [DISPLAY] = {"display", PRIORITY_DISPLAY, DISPLAY_PERIOD_MS * 1000},
    [SAMPLE] = {"sample", 0, 1e6f / SAMPLE_RATE},
    [RECEIVE] = {"CAN receive", 0, FRAME_US},
};

static uint32_t cycles[JOB_COUNT]; /* Over all iterations. */

#define TIMED(total, statement)                                                                    \
    do {                                                                                           \
        const uint32_t start = DWT_CYCCNT;                                                         \
        statement;                                                                                 \
        (total) += DWT_CYCCNT - start;                                                             \
    } while (0)

/* Lets a pending interrupt in, so that its entry and return count too. */
static void admit(Irq irq) {
    irq_enable(irq);
    __asm__ volatile("dsb\n isb" : : : "memory");
    irq_disable(irq);
}

/* They lie below the notes that are timed, so that each search passes all of them. */
static void hold_notes(unsigned count) {
    synth_silence(SOURCE_LIVE);
    for (unsigned voice = 0; voice < count; ++voice)
        synth_play(SOURCE_LIVE, key_event(voice % MIDDLE_C, true));
}

static void scan_with_keys(uint16_t keys) {
    Matrix matrix = matrix_scan();
    matrix.keys = keys;
    joystick_read();
    keyboard_update(&matrix, (Joystick){0.5f, 0.5f});
}

/* All twelve keys go down or up at once, while they are recorded. */
static void time_scan_and_playback(void) {
    for (unsigned iteration = 0; iteration < ITERATIONS; ++iteration) {
        recorder_set_mode(RECORDER_RECORDING);
        TIMED(cycles[SCAN], scan_with_keys(iteration % 2 == 0 ? ALL_KEYS : 0));
        recorder_set_mode(RECORDER_PLAYING);
        TIMED(cycles[PLAYBACK], recorder_play_step());
    }
}

/* Frames come back through the controller's loop. The wait for the wire is not counted. */
static void time_sending_and_receiving(void) {
    for (unsigned index = 0; index < LINK_QUEUE_LENGTH; ++index) {
        link_post(key_event(MIDDLE_C + index / 2, index % 2 == 0));
        TIMED(cycles[SEND], link_send_next());
        vTaskDelay(pdMS_TO_TICKS(2));
        TIMED(cycles[SEND], admit(CAN1_TX_IRQn));
        TIMED(cycles[RECEIVE], admit(CAN1_RX0_IRQn));
    }
    recorder_set_mode(RECORDER_RECORDING);
    for (unsigned index = 0; index < LINK_QUEUE_LENGTH; ++index)
        TIMED(cycles[DECODE], link_decode_next());
}

/* With the dearest wave. */
static void time_sample(void) {
    for (Wave wave = 0; wave < WAVE_COUNT; ++wave) {
        synth_set_wave(wave);
        uint32_t total = 0;
        for (unsigned iteration = 0; iteration < ITERATIONS; ++iteration) {
            NVIC_ISPR[TIM6_DAC_IRQn / 32] = BIT(TIM6_DAC_IRQn % 32);
            TIMED(total, admit(TIM6_DAC_IRQn));
        }
        cycles[SAMPLE] = total > cycles[SAMPLE] ? total : cycles[SAMPLE];
    }
}

/* With every key's name on the main page. */
static void time_display(void) {
    scan_with_keys(ALL_KEYS);
    TIMED(cycles[DISPLAY], screen_update());
    scan_with_keys(0);
}

/* Gives the microseconds of one run of each job. The slow ones are run `repeats` times. */
static void measure(unsigned voices, unsigned repeats, float microseconds[JOB_COUNT]) {
    for (unsigned job = 0; job < JOB_COUNT; ++job)
        cycles[job] = 0;
    hold_notes(voices);
    time_sample();
    time_scan_and_playback();
    for (unsigned repeat = 0; repeat < repeats; ++repeat) {
        time_sending_and_receiving();
        time_display();
    }
    const unsigned runs[JOB_COUNT] = {[PLAYBACK] = ITERATIONS,
                                      [SCAN] = ITERATIONS,
                                      [DECODE] = repeats,
                                      [SEND] = repeats,
                                      [DISPLAY] = repeats,
                                      [SAMPLE] = ITERATIONS,
                                      [RECEIVE] = repeats * LINK_QUEUE_LENGTH};
    for (unsigned job = 0; job < JOB_COUNT; ++job)
        microseconds[job] = (float)cycles[job] / (float)(runs[job] * CYCLES_PER_US);
}

static float percent_of(unsigned job, const float microseconds[JOB_COUNT]) {
    return 100 * microseconds[job] / jobs[job].interval_us;
}

/* The small printf() has no %f. */
static void print_number(int width, int decimals, float value) {
    unsigned scale = 1;
    for (int place = 0; place < decimals; ++place)
        scale *= 10;
    const unsigned scaled = (unsigned)(value * (float)scale + 0.5f);
    printf("%*u.%0*u", width - decimals - 1, scaled / scale, decimals, scaled % scale);
}

static void print_table(void) {
    float microseconds[JOB_COUNT];
    measure(TABLE_VOICES, ITERATIONS, microseconds);
    printf("Worst cases with %d voices, each the mean of %d runs\n\n", TABLE_VOICES, ITERATIONS);
    printf("%-26s%10s%15s%11s%9s\n", "task", "priority", "interval (ms)", "time (ms)", "CPU (%)");
    float total = 0;
    for (unsigned job = 0; job < JOB_COUNT; ++job) {
        if (jobs[job].priority != 0)
            printf("%-26s%10d", jobs[job].name, jobs[job].priority);
        else
            printf("%-26s%10s", jobs[job].name, "interrupt");
        print_number(15, 4, jobs[job].interval_us / 1000);
        print_number(11, 4, microseconds[job] / 1000);
        print_number(9, 3, percent_of(job, microseconds));
        putchar('\n');
        total += percent_of(job, microseconds);
    }
    printf("%-62s", "total");
    print_number(9, 3, total);
    putchar('\n');
}

/* One bar, stacked from the left. Gives its length in percent. */
static float draw_bar(char* bar, size_t room, const float microseconds[JOB_COUNT]) {
    static const struct {
        uint8_t job;
        char mark;
    } parts[JOB_COUNT] = {{DISPLAY, 'D'}, {PLAYBACK, 'o'}, {SCAN, 'o'},  {DECODE, 'o'},
                          {SEND, 'o'},    {RECEIVE, 'o'},  {SAMPLE, '#'}};
    float total = 0;
    size_t length = 0;
    for (unsigned part = 0; part < JOB_COUNT; ++part) {
        total += percent_of(parts[part].job, microseconds);
        for (; length < room && (float)length + 0.5f < total / PERCENT_PER_MARK; ++length)
            bar[length] = parts[part].mark;
    }
    return total;
}

static void print_graph(void) {
    printf("\nCPU load against polyphony: D display, # sample interrupt, o all others\n\n");
    printf("voices  CPU (%%)  %-24s%-23s%s\n", "0", "50", "100");
    for (unsigned voices = 0; voices + KEY_COUNT <= POLYSYNTH_VOICES;
         voices += voices < GRAPH_STEP ? TABLE_VOICES : GRAPH_STEP) {
        float microseconds[JOB_COUNT];
        measure(voices, 1, microseconds);
        char bar[120 / PERCENT_PER_MARK + 1] = "";
        const float total = draw_bar(bar, sizeof bar - 1, microseconds);
        printf("%6u", voices);
        print_number(9, 1, total);
        printf("  %s\n", bar);
        if (total > 100)
            break;
    }
}

static void report(void* argument) {
    (void)argument;
    print_table();
    print_graph();
    exit(EXIT_SUCCESS);
}

int main(void) {
    matrix_init();
    joystick_init();
    display_init();
    synth_init();
    recorder_init();
    role_init();
    link_init(CAN_LOOPBACK);
    irq_disable(CAN1_TX_IRQn);
    irq_disable(CAN1_RX0_IRQn);
    /* The sample interrupt writes to these, though neither is started. */
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_DAC1 | RCC_APB1ENR1_TIM6);
    xTaskCreate(report, "timing", 1024, NULL, 1, NULL);
    vTaskStartScheduler();
}
