#pragma once

#include "sim/analysis/vcd_writer.h"
#include "sim/kernel/error.h"
#include "sim/runner/attachment.h"

namespace tonebench {

/// Writes a run's waveforms as it goes. If that fails, the run goes on and finish() tells of it.
class VcdRecording final : public Attachment {
public:
    VcdRecording(const std::string& path, System& system)
        : system_(system), writer_(path, system) {}

    Monitor* monitor() override { return &writer_; }
    bool keepsLevels() const override { return true; }
    Time nextVisit() const override { return failure_ ? kNever : flushed_ + 2 * kLag; }
    void visit() override {
        flushed_ = system_.processor().time() - kLag;
        try {
            writer_.flush(flushed_);
        } catch (const InputError& error) {
            failure_ = std::current_exception();
            writer_.suspend();
            if (failed)
                failed(error.what());
        }
    }
    void beforeJump() override { writer_.suspend(); }
    void afterJump() override {
        if (!failure_)
            writer_.resume();
        flushed_ = system_.processor().time();
    }
    void finish() override {
        if (failure_)
            std::rethrow_exception(failure_);
        writer_.finish();
    }

    /// Optional: told of a failure at once.
    std::function<void(const std::string& why)> failed;

private:
    /// How late a device may tell of an event.
    static constexpr Time kLag = kMillisecond;

    System& system_;
    VcdWriter writer_;
    Time flushed_ = 0;
    std::exception_ptr failure_;
};

} // namespace tonebench
