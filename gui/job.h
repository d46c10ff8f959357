#pragma once

#include <atomic>
#include <future>
#include <optional>

namespace tonebench::gui {

template <typename Result>
bool hasResult(const std::future<Result>& future) {
    return future.valid() && future.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

/// Slow work on a thread of its own, so that neither the window nor the run waits for it.
template <typename Result>
class Job {
public:
    /// Told to give up through the flag.
    using Cancelled = const std::atomic<bool>&;

    ~Job() { cancel(); }

    /// Takes the place of work that is under way.
    template <typename Work>
    void start(Work work) {
        cancel();
        cancelled_ = false;
        result_ = std::async(std::launch::async, std::move(work), std::cref(cancelled_));
    }
    void cancel() {
        cancelled_ = true;
        result_ = {};
    }
    void waitFor(std::chrono::seconds patience) const {
        if (busy())
            result_.wait_for(patience);
    }
    /// From start() until its result is taken.
    bool busy() const { return result_.valid(); }
    /// The result, once. Throws what the work threw.
    std::optional<Result> take() {
        if (!hasResult(result_))
            return std::nullopt;
        return result_.get();
    }

private:
    std::atomic<bool> cancelled_ = false;
    std::future<Result> result_;
};

} // namespace tonebench::gui
