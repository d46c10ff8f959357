#pragma once

#include "sim/kernel/error.h"

#include <exception>

namespace tonebench {

/// Writes several files in turn, so that one which fails does not cost the others.
class Attempts {
public:
    /// Keeps the first InputError for later.
    template <typename Action>
    void operator()(const Action& action) {
        try {
            action();
        } catch (const InputError&) {
            if (!failed())
                failure_ = std::current_exception();
        }
    }

    bool failed() const { return failure_ != nullptr; }

    void rethrowFailure() const {
        if (failed())
            std::rethrow_exception(failure_);
    }

private:
    std::exception_ptr failure_;
};

} // namespace tonebench
