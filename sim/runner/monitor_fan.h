#pragma once

#include "sim/kernel/monitor.h"

namespace tonebench {

/// Passes each call on to several monitors.
class MonitorFan final : public Monitor {
public:
    std::vector<Monitor*> monitors;

    void interruptLineChanged(Time time, InterruptSource source, bool raised) override {
        tell(&Monitor::interruptLineChanged, time, source, raised);
    }
    void handlerEntered(Time time, InterruptSource source, const CpuCounters& counters) override {
        tell(&Monitor::handlerEntered, time, source, counters);
    }
    void handlerLeft(Time time, const CpuCounters& counters) override {
        tell(&Monitor::handlerLeft, time, counters);
    }
    void sleepChanged(Time time, bool asleep) override {
        tell(&Monitor::sleepChanged, time, asleep);
    }
    void converterRateChanged(Time time, Frequency rate) override {
        tell(&Monitor::converterRateChanged, time, rate);
    }
    void sampleWritten(Time time) override { tell(&Monitor::sampleWritten, time); }
    void sampleTaken(Time time, bool fresh) override { tell(&Monitor::sampleTaken, time, fresh); }
    void bufferedSampleTaken(Time time, Time writtenAt) override {
        tell(&Monitor::bufferedSampleTaken, time, writtenAt);
    }
    void sampleDropped(Time time) override { tell(&Monitor::sampleDropped, time); }
    void fifoLevelChanged(Time time, uint32_t level, uint32_t capacity) override {
        tell(&Monitor::fifoLevelChanged, time, level, capacity);
    }
    void outputChanged(Time time, StereoLevel level) override {
        tell(&Monitor::outputChanged, time, level);
    }
    void pulseEdge(Time time, StereoLevel level) override {
        tell(&Monitor::pulseEdge, time, level);
    }
    void pulseMeanChanged(Time time, StereoLevel level) override {
        tell(&Monitor::pulseMeanChanged, time, level);
    }
    void fifoFoundFull(Time time, uint32_t times) override {
        tell(&Monitor::fifoFoundFull, time, times);
    }
    void frameSent(std::string_view bus, const BusFrame& frame) override {
        tell(&Monitor::frameSent, bus, frame);
    }
    void signalChanged(Time time, SignalId signal, uint64_t value) override {
        tell(&Monitor::signalChanged, time, signal, value);
    }
    void consoleWritten(std::string_view text) override { tell(&Monitor::consoleWritten, text); }

private:
    template <typename Call, typename... Arguments>
    void tell(Call call, const Arguments&... arguments) {
        for (Monitor* monitor : monitors)
            (monitor->*call)(arguments...);
    }
};

} // namespace tonebench
