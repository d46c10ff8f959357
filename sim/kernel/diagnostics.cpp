#include "sim/kernel/diagnostics.h"

namespace tonebench {

void Diagnostics::warn(Blame blame, std::string message) {
    Warning warning{.blame = blame, .message = std::move(message)};
    warning.message.insert(0, prefix_);
    if (processor_ != nullptr) {
        warning.pc = processor_->pc();
        warning.time = processor_->time();
    }
    adopt(warning);
}

void Diagnostics::adopt(const Warning& warning) {
    if (warnings_.size() >= kMostWarnings || !seen_.insert(warning.message).second)
        return;
    warnings_.push_back(warning);
    if (warnings_.size() == kMostWarnings)
        warnings_.back().message += " (further warnings are not shown)";
}

} // namespace tonebench
