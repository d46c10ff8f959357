#pragma once

#include "sim/kernel/error.h"

#include <memory>
#include <vector>

namespace tonebench {

/// Another program has refused a user's file. The text has its first complaint.
class ToolError : public InputError {
public:
    ToolError(const std::string& text, std::vector<std::string> transcript)
        : InputError("{}", text),
          transcript_(std::make_shared<const std::vector<std::string>>(std::move(transcript))) {}

    /// All that it said, by lines.
    const std::vector<std::string>& transcript() const { return *transcript_; }

private:
    std::shared_ptr<const std::vector<std::string>> transcript_;
};

} // namespace tonebench
