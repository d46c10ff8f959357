#pragma once

#include "sim/devices/de1soc/unit.h"

namespace tonebench::de1soc {

/// The controller that streams the pixel buffer or the character buffer to the screen.
class BufferController final : public Unit {
public:
    /// An item lies at `base + (y << rowShift) + x * itemBytes`.
    struct Geometry {
        uint32_t base;
        uint32_t width;
        uint32_t height;
        uint32_t rowShift;
        uint32_t itemBytes;
    };

    BufferController(System& system, const std::string& name, const Geometry& geometry,
                     Clock& frames);

    void reset() override;
    /// Of the buffer that is shown. Empty where there is no memory, or the controller is off.
    std::span<const uint8_t> row(uint32_t y) const;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void swapBuffers();

    struct State {
        uint32_t front = 0;
        uint32_t back = 0;
        uint32_t swapping = 0;
        uint32_t enabled = 0;
    } state_;
    Geometry geometry_;
    ClockEvent verticalSync_;
};

/// The video-out port: white characters over a buffer of pixels, each of which is shown doubled.
class Video {
public:
    static constexpr uint32_t kWidth = 640;
    static constexpr uint32_t kHeight = 480;
    static constexpr uint32_t kPixelBuffer = 0xc800'0000;
    static constexpr uint32_t kCharacterBuffer = 0xc900'0000;

    explicit Video(System& system);

    BufferController& pixels() { return pixels_; }
    BufferController& characters() { return characters_; }
    /// The screen as the buffers are now, in 0xRRGGBB and row by row.
    std::vector<uint32_t> frame() const;

private:
    Clock frames_;
    BufferController pixels_;
    BufferController characters_;
};

} // namespace tonebench::de1soc
