#pragma once

#include "sim/devices/de1soc/fifo.h"
#include "sim/devices/de1soc/gic.h"
#include "sim/devices/de1soc/skip_judge.h"

namespace tonebench::de1soc {

/// The audio core with its four FIFOs, and the codec behind it. Nothing is plugged into the inputs.
class AudioPort final : public Unit {
public:
    struct Codec {
        Frequency rate{48'000};
        float gain = 1; ///< At 1, full scale is the whole range of 32 bits.
    };

    AudioPort(System& system, const Codec& codec, InterruptLine interrupt);
    void reset() override;

private:
    using Samples = Fifo<uint32_t, 128>;

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t besideNarrowWrite(uint32_t offset) override;
    uint32_t requests() const;
    uint32_t level() const { return std::min(out_[0].size(), out_[1].size()); }
    uint32_t readSpace();
    bool idledSinceLooking(const CpuCounters& now) const;
    void writeSample(size_t channel, uint32_t value);
    void reportPair();
    void writeControl(uint32_t value);
    void convert();
    void play(StereoLevel output);
    void reportLevel();

    struct State {
        Cycles deadline = 0;
        uint32_t control = 0;
        std::array<uint32_t, 2> recorded{}; ///< Samples of silence in the input FIFOs.
        uint32_t accepted = 0;              ///< Stands in for `out_`, which is slow to compare.
        int32_t dropsAhead = 0;             ///< How many more the left channel has dropped.
        uint32_t foundFull = 0;             ///< By the latest look at the room in the FIFOs.
        uint32_t lopsided = 0;              ///< Deadlines in a row with one FIFO full, one empty.
        StereoLevel output;
        SkipJudge skips;
    } state_;
    /// The looks at a full FIFO since the last write. It stands apart from the state above, so that
    /// a loop which waits for room counts as idle.
    struct Looks {
        uint64_t instructions = 0; ///< At the latest.
        Cycles idleCycles = 0;
        uint32_t count = 0;
        uint32_t waiting = 0;
    } looks_;
    std::array<Samples, 2> out_;
    float gain_;
    InterruptLine interrupt_;
    Clock clock_;
    ClockEvent deadline_;
    Event start_;
};

} // namespace tonebench::de1soc
