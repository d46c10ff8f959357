#pragma once

#include "sim/devices/parts/i2c_bus.h"
#include "sim/kernel/diagnostics.h"

namespace tonebench {

/// The SSD1305 OLED controller on I2C, with 132 by 64 dots of memory.
class Ssd1305 final : public I2cTarget {
public:
    static constexpr unsigned kSegments = 132;
    static constexpr unsigned kCommons = 64;

    Ssd1305(SavedState& savedState, Diagnostics& diagnostics, const std::string& name);

    /// While held in reset, as it is at first, it does not answer. Its memory is kept.
    void setReset(bool held);
    /// Whether the dot that these two outputs drive is lit.
    bool lit(unsigned segment, unsigned common) const;

    bool begin(bool reading) override;
    bool write(uint8_t byte) override;
    uint8_t read() override;

private:
    enum class Addressing : uint8_t { Horizontal, Vertical, Page };

    /// An address counter and the window that it runs in.
    struct Counter {
        uint8_t value = 0;
        uint8_t first = 0;
        uint8_t last = 0;

        /// Returns whether it started over.
        bool advance();
    };
    struct Settings {
        Counter column{.last = kSegments - 1};
        Counter page{.last = kCommons / 8 - 1};
        Addressing addressing = Addressing::Page;
        uint8_t startLine = 0;
        uint8_t offset = 0;
        uint8_t lastRow = kCommons - 1;
        bool on = false;
        bool allLit = false;
        bool inverse = false;
        bool segmentsReversed = false;
        bool commonsReversed = false;
    };

    void takeCommandByte(uint8_t byte);
    void execute(uint8_t code, uint8_t first, uint8_t second);
    void store(uint8_t byte);

    struct State {
        std::array<std::array<uint8_t, kSegments>, kCommons / 8> memory{};
        Settings settings;
        std::array<uint8_t, 8> command{};
        uint8_t commandBytes = 0;
        uint8_t control = 0;
        bool controlIsNext = true;
        bool inReset = true;
    } state_;
    Diagnostics& diagnostics_;
};

} // namespace tonebench
