/* The key matrix, the knobs on it, and the joystick. */

#include "stacksynth.h"

#define ROWS 7
#define ENABLE_PIN 6     /* Of port A, as are the columns. */
#define LATCH_DATA_PIN 5 /* Of port B, as is the address. */
#define SETTLING_MICROSECONDS 3

static const uint8_t address_pins[] = {0, 1, 4};
static const uint8_t column_pins[] = {3, 8, 7, 9};

/* A row's latch is loaded each time the row is read, so every scan must offer these again. */
static uint32_t latches = BIT(LATCH_KNOBS_ON_MATRIX) | BIT(LATCH_WEST) | BIT(LATCH_EAST);

/* A set bit is a column that is high, and so a contact that is open. */
static uint32_t read_row(uint32_t row) {
    for (uint32_t line = 0; line < sizeof address_pins; ++line)
        pin_write(GPIOB, address_pins[line], row & BIT(line));
    pin_write(GPIOB, LATCH_DATA_PIN, latches & BIT(row));
    pin_write(GPIOA, ENABLE_PIN, true);
    delay_microseconds(SETTLING_MICROSECONDS);
    const uint32_t pins = GPIOA->IDR;
    pin_write(GPIOA, ENABLE_PIN, false);

    uint32_t columns = 0;
    for (uint32_t column = 0; column < sizeof column_pins; ++column)
        columns |= (pins >> column_pins[column] & 1) << column;
    return columns;
}

void matrix_init(void) {
    for (uint32_t line = 0; line < sizeof address_pins; ++line)
        pin_set_mode(GPIOB, address_pins[line], PIN_OUTPUT);
    pin_set_mode(GPIOB, LATCH_DATA_PIN, PIN_OUTPUT);
    pin_set_mode(GPIOA, ENABLE_PIN, PIN_OUTPUT);
    for (uint32_t column = 0; column < sizeof column_pins; ++column)
        pin_set_mode(GPIOA, column_pins[column], PIN_INPUT);
    matrix_scan();
}

Matrix matrix_scan(void) {
    uint32_t high[ROWS];
    for (uint32_t row = 0; row < ROWS; ++row)
        high[row] = read_row(row);
    return (Matrix){
        .keys = ~(high[0] | high[1] << 4 | high[2] << 8) & (BIT(KEY_COUNT) - 1),
        .knob_contacts = {high[4] >> 2, high[4] & 3, high[3] >> 2, high[3] & 3},
        .knobs_pushed = (~high[6] & 3) | (~high[5] & 3) << 2,
        .joystick_pushed = !(high[5] & BIT(2)),
        .west_neighbour = !(high[5] & BIT(3)),
        .east_neighbour = !(high[6] & BIT(3)),
    };
}

void matrix_set_latch(Latch latch, bool high) {
    latches = high ? latches | BIT(latch) : latches & ~BIT(latch);
    read_row(latch);
}

/* The contacts count in Gray code, two steps to a detent. */
int knob_update(Knob* knob, uint8_t contacts) {
    const uint8_t phase = contacts ^ contacts >> 1;
    const int change = knob->seen ? (phase - knob->phase) & 3 : 0;
    knob->seen = true;
    knob->phase = phase;
    if (change == 2) {
        /* A step fell between two scans. The knob most likely went on as it was going. */
        knob->steps += 2 * knob->direction;
    } else if (change != 0) {
        knob->direction = change == 1 ? 1 : -1;
        knob->steps += knob->direction;
    }
    const int detents = knob->steps / 2;
    knob->steps %= 2;
    return detents;
}

#define Y_CHANNEL 5 /* PA0 */
#define X_CHANNEL 6 /* PA1 */
#define ADC_MIDDLE 2048.0f
#define DEAD_ZONE 0.08f

void joystick_init(void) {
    clock_enable(&RCC->AHB2ENR, RCC_AHB2ENR_ADC);
    ADC_CCR = ADC_CCR_CKMODE_HALF_HCLK;
    ADC1->CR = 0; /* Out of deep power-down. */
    ADC1->CR = ADC_CR_ADVREGEN;
    delay_microseconds(20);
    ADC1->CR |= ADC_CR_ADCAL;
    while (ADC1->CR & ADC_CR_ADCAL) {
    }
    delay_microseconds(1);
    ADC1->SMPR1 = ADC_SMPR1_47_CYCLES(X_CHANNEL) | ADC_SMPR1_47_CYCLES(Y_CHANNEL);
    ADC1->CR |= ADC_CR_ADEN;
    while (!(ADC1->ISR & ADC_ISR_ADRDY)) {
    }
}

/* The voltage falls towards the right and the top. */
static float read_axis(uint32_t channel) {
    ADC1->SQR[0] = ADC_SQR1_SQ1(channel);
    ADC1->CR |= ADC_CR_ADSTART;
    while (!(ADC1->ISR & ADC_ISR_EOC)) {
    }
    const float tilt = 1 - (float)ADC1->DR / ADC_MIDDLE;
    if (tilt > -DEAD_ZONE && tilt < DEAD_ZONE)
        return 0;
    return (tilt > 0 ? tilt - DEAD_ZONE : tilt + DEAD_ZONE) / (1 - DEAD_ZONE);
}

Joystick joystick_read(void) {
    const float x = read_axis(X_CHANNEL);
    return (Joystick){x, read_axis(Y_CHANNEL)};
}
