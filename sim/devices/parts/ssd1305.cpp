#include "sim/devices/parts/ssd1305.h"

#include "sim/kernel/bits.h"

namespace tonebench {

namespace {

constexpr uint8_t kOneByteOnly = 0x80; ///< Co, in a control byte.
constexpr uint8_t kData = 0x40;
constexpr uint8_t kStatusOff = 0x40;

unsigned argumentsOf(uint8_t code) {
    switch (code) {
    case 0x20:           // Addressing mode
    case 0x81:           // Contrast
    case 0x82:           // Brightness of the colour banks
    case 0x8d:           // The SSD1306's charge pump, which drivers shared with it send
    case 0xa8:           // Multiplex ratio
    case 0xad:           // Master configuration
    case 0xd3:           // Display offset
    case 0xd5:           // Clock
    case 0xd8:           // Area colour
    case 0xd9:           // Pre-charge
    case 0xda:           // COM pins
    case 0xdb: return 1; // VCOMH
    case 0x21:           // Column window
    case 0x22:           // Page window
    case 0xa3: return 2; // Scroll area
    case 0xab: return 3; // Dim mode
    case 0x26:           // Horizontal scroll
    case 0x27:
    case 0x91: // Look-up table
    case 0x92: // Bank colours
    case 0x93: return 4;
    case 0x29: // Diagonal scroll
    case 0x2a: return 5;
    default: return 0;
    }
}

} // namespace

Ssd1305::Ssd1305(SavedState& savedState, Diagnostics& diagnostics, const std::string& name)
    : diagnostics_(diagnostics) {
    savedState.add(name, bytesOf(state_));
}

void Ssd1305::setReset(bool held) {
    state_.inReset = held;
    if (held) {
        state_.settings = {};
        state_.commandBytes = 0;
    }
}

bool Ssd1305::lit(unsigned segment, unsigned common) const {
    const Settings& settings = state_.settings;
    const unsigned scanned = (common + settings.offset) % kCommons;
    if (!settings.on || scanned > settings.lastRow)
        return false;
    const unsigned row = settings.commonsReversed ? settings.lastRow - scanned : scanned;
    const unsigned line = (row + settings.startLine) % kCommons;
    const unsigned column = settings.segmentsReversed ? kSegments - 1 - segment : segment;
    return settings.allLit ||
           bitIsSet(state_.memory[line / 8][column], line % 8) != settings.inverse;
}

bool Ssd1305::begin(bool /*reading*/) {
    state_.controlIsNext = true;
    return !state_.inReset;
}

bool Ssd1305::write(uint8_t byte) {
    if (state_.inReset)
        return false;
    if (state_.controlIsNext) {
        state_.control = byte;
        state_.controlIsNext = false;
        return true;
    }
    if ((state_.control & kData) != 0)
        store(byte);
    else
        takeCommandByte(byte);
    state_.controlIsNext = (state_.control & kOneByteOnly) != 0;
    return true;
}

uint8_t Ssd1305::read() {
    return state_.settings.on ? 0 : kStatusOff;
}

/// A command's arguments may come in later transfers.
void Ssd1305::takeCommandByte(uint8_t byte) {
    state_.command[state_.commandBytes++] = byte;
    if (state_.commandBytes <= argumentsOf(state_.command[0]))
        return;
    state_.commandBytes = 0;
    execute(state_.command[0], state_.command[1], state_.command[2]);
}

/// The commands for page addressing move the counters in the other modes too; U8g2 relies on it.
void Ssd1305::execute(uint8_t code, uint8_t first, uint8_t second) {
    Settings& settings = state_.settings;
    const bool odd = (code & 1) != 0;
    if (code < 0x10)
        settings.column.value = (settings.column.value & 0xf0) | code;
    else if (code < 0x20)
        settings.column.value = (settings.column.value & 0x0f) | (code & 0x0f) << 4;
    else if (code >> 6 == 1)
        settings.startLine = code % kCommons;
    else if (code >> 3 == 0xb0 >> 3)
        settings.page.value = code & 7;
    else if (code >> 4 == 0xc)
        settings.commonsReversed = bitIsSet(code, 3);

    switch (code) {
    case 0x20: settings.addressing = static_cast<Addressing>(std::min(first & 3, 2)); break;
    case 0x21: settings.column = {first, first, second}; break;
    case 0x22: settings.page = {uint8_t(first & 7), uint8_t(first & 7), uint8_t(second & 7)}; break;
    case 0x2f:
        diagnostics_.warn(Blame::NotModelled,
                          "the display's scrolling is not modelled: the picture stands still");
        break;
    case 0xa0:
    case 0xa1: settings.segmentsReversed = odd; break;
    case 0xa4:
    case 0xa5: settings.allLit = odd; break;
    case 0xa6:
    case 0xa7: settings.inverse = odd; break;
    case 0xa8: settings.lastRow = first % kCommons; break;
    case 0xac:
    case 0xaf: settings.on = true; break;
    case 0xae: settings.on = false; break;
    case 0xd3: settings.offset = first % kCommons; break;
    default: break; // The rest set up the analogue side.
    }
}

bool Ssd1305::Counter::advance() {
    const bool atEnd = value >= last;
    value = atEnd ? first : value + 1;
    return atEnd;
}

void Ssd1305::store(uint8_t byte) {
    Counter& column = state_.settings.column;
    Counter& page = state_.settings.page;
    if (column.value < kSegments)
        state_.memory[page.value][column.value] = byte;
    switch (state_.settings.addressing) {
    case Addressing::Horizontal:
        if (column.advance())
            page.advance();
        break;
    case Addressing::Vertical:
        if (page.advance())
            column.advance();
        break;
    case Addressing::Page: column.value = (column.value + 1) % kSegments; break;
    }
}

} // namespace tonebench
