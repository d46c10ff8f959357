#include "sim/kernel/diagnostics.h"

namespace tonebench {

void Diagnostics::warn(Blame blame, std::string message) {
    if (warnings_.size() >= kMostWarnings || !seen_.insert(message).second)
        return;
    Warning warning{.blame = blame, .message = std::move(message)};
    if (warnings_.size() == kMostWarnings - 1)
        warning.message += " (further warnings are not shown)";
    if (processor_ != nullptr) {
        warning.pc = processor_->pc();
        warning.time = processor_->time();
    }
    warnings_.push_back(std::move(warning));
}

} // namespace tonebench
