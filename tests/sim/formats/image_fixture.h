#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/error.h"
#include "tests/support/scratch_folder.h"

#include <gtest/gtest.h>

#include <functional>

namespace tonebench {

/// Whether `action` throws an InputError of one line that holds `words` and goes on to a fix.
inline testing::AssertionResult refuses(const std::function<void()>& action,
                                        std::string_view words) {
    try {
        action();
    } catch (const InputError& error) {
        const std::string_view text = error.what();
        if (text.find(words) != text.npos && text.find("; ") != text.npos &&
            text.find('\n') == text.npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << "the message is: " << text;
    }
    return testing::AssertionFailure() << "accepted, instead of: " << words;
}

class ImageTest : public testing::Test {
protected:
    Image load(std::string_view bytes, std::string_view name = "image") const {
        return loadImage(folder_.write(name, bytes));
    }

    testing::AssertionResult rejected(std::string_view bytes, std::string_view words,
                                      std::string_view name = "image") const {
        return refuses([&] { load(bytes, name); }, words);
    }

    ScratchFolder folder_;
};

} // namespace tonebench
