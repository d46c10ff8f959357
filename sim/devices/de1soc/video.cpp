#include "sim/devices/de1soc/video.h"

#include "sim/devices/de1soc/font.h"
#include "sim/devices/de1soc/timing.h"
#include "sim/kernel/bits.h"

#include <bit>
#include <utility>

namespace tonebench::de1soc {

namespace {

enum Offset : uint32_t { BUFFER = 0x0, BACK_BUFFER = 0x4, RESOLUTION = 0x8, STATUS = 0xc };

constexpr Register kRegisters[] = {
    {"BUFFER", BUFFER},
    {"BACK_BUFFER", BACK_BUFFER},
    {"RESOLUTION", RESOLUTION, kReadOnly, 0, "X:15-0 Y:31-16"},
    {"STATUS", STATUS, kReadWrite, 0, "S:0 A:1 EN:2 SB:7-6 BS:11-8 N:23-16 M:31-24"},
};

/// The controllers are masters on the FPGA's own bus only.
constexpr uint32_t kFpgaMemories = 0xc000'0000;
constexpr uint32_t kFpgaMemoriesEnd = 0xd000'0000;

/// The top bits of each colour are repeated below it, so that white is white.
uint32_t rgbOf(uint32_t pixel) {
    const uint32_t red = pixel >> 11;
    const uint32_t green = bitField(pixel, 5, 6);
    const uint32_t blue = bitField(pixel, 0, 5);
    return (red << 3 | red >> 2) << 16 | (green << 2 | green >> 4) << 8 | blue << 3 | blue >> 2;
}

void drawGlyph(uint64_t glyph, uint32_t* corner) {
    for (; glyph != 0; glyph &= glyph - 1) {
        const unsigned dot = 63 - std::countr_zero(glyph);
        corner[dot / kGlyphSize * Video::kWidth + dot % kGlyphSize] = 0xffffff;
    }
}

} // namespace

BufferController::BufferController(System& system, const std::string& name,
                                   const Geometry& geometry, Clock& frames)
    : Unit(system, name, kRegisters), geometry_(geometry),
      verticalSync_(frames, name, [this] { swapBuffers(); }) {
    keep(state_);
}

void BufferController::reset() {
    state_ = {.front = geometry_.base, .back = geometry_.base, .enabled = 1};
    verticalSync_.cancel();
}

std::span<const uint8_t> BufferController::row(uint32_t y) const {
    if (state_.enabled == 0)
        return {};
    return system().bus().memoryAt(state_.front + (y << geometry_.rowShift),
                                   geometry_.width * geometry_.itemBytes);
}

uint32_t BufferController::readRegister(uint32_t offset) {
    switch (offset) {
    case BUFFER: return state_.front;
    case BACK_BUFFER: return state_.back;
    case RESOLUTION: return geometry_.height << 16 | geometry_.width;
    default:
        return std::bit_width(geometry_.height) << 24 | std::bit_width(geometry_.width) << 16 |
               (8 * geometry_.itemBytes - 1) << 8 | state_.enabled << 2 | state_.swapping;
    }
}

void BufferController::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == BACK_BUFFER)
        state_.back = value;
    else if (offset == STATUS)
        state_.enabled = bitField(value, 2, 1);
    else if (std::exchange(state_.swapping, 1) == 0)
        verticalSync_.scheduleIn(1);
}

void BufferController::swapBuffers() {
    std::swap(state_.front, state_.back);
    state_.swapping = 0;
    if (state_.front < kFpgaMemories || state_.front >= kFpgaMemoriesEnd)
        warn(Blame::Firmware, BUFFER,
             "now points outside the FPGA's memories, which the real controller cannot show; "
             "put the buffer at 0xc0000000");
}

Video::Video(System& system)
    : frames_(system.scheduler(), "video frames", timing::kVideoFrames),
      pixels_(system, "PIXEL_BUFFER", {kPixelBuffer, kWidth / 2, kHeight / 2, 10, 2}, frames_),
      characters_(system, "CHAR_BUFFER",
                  {kCharacterBuffer, kWidth / kGlyphSize, kHeight / kGlyphSize, 7, 1}, frames_) {}

std::vector<uint32_t> Video::frame() const {
    std::vector<uint32_t> screen(size_t{kWidth} * kHeight);
    for (uint32_t y = 0; y < kHeight; y += 2) {
        const std::span<const uint8_t> bytes = pixels_.row(y / 2);
        uint32_t* line = &screen[y * kWidth];
        for (size_t x = 0; x < bytes.size(); x += 2)
            line[x] = line[x + 1] = rgbOf(bytes[x] | bytes[x + 1] << 8);
        std::copy_n(line, kWidth, line + kWidth);
    }
    for (uint32_t y = 0; y < kHeight; y += kGlyphSize) {
        const std::span<const uint8_t> text = characters_.row(y / kGlyphSize);
        for (size_t column = 0; column < text.size(); ++column)
            drawGlyph(glyphOf(text[column]), &screen[y * kWidth + column * kGlyphSize]);
    }
    return screen;
}

} // namespace tonebench::de1soc
