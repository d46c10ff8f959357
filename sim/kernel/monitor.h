#pragma once

#include "sim/kernel/processor.h"

#include <array>
#include <string_view>

namespace tonebench {

/// An index into System::interruptSources().
using InterruptSource = uint16_t;

/// An index into System::signals().
using SignalId = uint32_t;

/// Both channels, where 1 is full scale.
struct StereoLevel {
    float left = 0;
    float right = 0;
    bool operator==(const StereoLevel&) const = default;
};

/// One message on a bus between chips, such as CAN.
struct BusFrame {
    Time start = 0;
    Time end = 0;
    uint32_t id = 0;
    uint8_t sender = 0; ///< The module, from 0.
    bool acknowledged = false;
    uint8_t length = 0;
    std::array<uint8_t, 8> data{};
};

/// Where the machine tells the outside what happens in it. A monitor never changes the machine.
///
/// The processor's calls and the devices' calls are each in order of time, but a device event may
/// be told a few cycles after a later call of the processor.
class Monitor {
public:
    virtual ~Monitor() = default;

    virtual void interruptLineChanged(Time /*time*/, InterruptSource /*source*/, bool /*raised*/) {}
    /// Told as the handler's first instruction is about to be fetched. Handlers nest.
    virtual void handlerEntered(Time /*time*/, InterruptSource /*source*/,
                                const CpuCounters& /*counters*/) {}
    /// The innermost handler has returned, or a reset has ended it.
    virtual void handlerLeft(Time /*time*/, const CpuCounters& /*counters*/) {}
    virtual void sleepChanged(Time /*time*/, bool /*asleep*/) {}

    /// The converter's sample rate changed. A stopped rate means that it is off.
    virtual void converterRateChanged(Time /*time*/, Frequency /*rate*/) {}
    /// Firmware wrote the converter's data. It may do so more than once for a sample.
    virtual void sampleWritten(Time /*time*/) {}
    /// A deadline: the converter took its next sample, which is `fresh` if written since the last.
    virtual void sampleTaken(Time /*time*/, bool /*fresh*/) {}
    /// In place of the two above where DMA plays a circular buffer: it took a sample that firmware
    /// put there at `writtenAt`, which is kNever if it was not refilled in time.
    virtual void bufferedSampleTaken(Time /*time*/, Time /*writtenAt*/) {}
    /// A write met a full FIFO.
    virtual void sampleDropped(Time /*time*/) {}
    /// Firmware found the FIFO full so many times since its last write, and did not wait for room.
    virtual void fifoFoundFull(Time /*time*/, uint32_t /*times*/) {}
    /// The samples that now wait in the converter's FIFO.
    virtual void fifoLevelChanged(Time /*time*/, uint32_t /*level*/, uint32_t /*capacity*/) {}
    /// The level ahead of the board's output stage. It holds until the next call.
    virtual void outputChanged(Time /*time*/, StereoLevel /*level*/) {}
    /// In its place where a pulse train is the sound: each edge, which may be told up to 250 us
    /// ahead, for the jack; and the mean of a period, for the graphs.
    virtual void pulseEdge(Time /*time*/, StereoLevel /*level*/) {}
    virtual void pulseMeanChanged(Time /*time*/, StereoLevel /*level*/) {}

    /// Told as the frame ends, for each attempt to send it. `bus` is a name to show, such as "CAN".
    virtual void frameSent(std::string_view /*bus*/, const BusFrame& /*frame*/) {}

    /// Needed only while System::signalsWatched().
    virtual void signalChanged(Time /*time*/, SignalId /*signal*/, uint64_t /*value*/) {}

    /// Text from a UART or from a debugger call.
    virtual void consoleWritten(std::string_view /*text*/) {}
};

} // namespace tonebench
