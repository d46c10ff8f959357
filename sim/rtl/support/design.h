#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace tonebench::rtl {

/// One instance of a Verilated module. This is all that the simulator sees of generated code,
/// whether that was built with Tonebench or for a user.
class Design {
public:
    struct Variable {
        enum class Kind : uint8_t { Input, Output, OtherPort, Internal };

        std::string name; ///< Internal ones start with their scope: "voice.mixer.sum".
        Kind kind = Kind::Internal;
        unsigned bits = 1;
        uint8_t* data = nullptr; ///< Lowest byte first. Eight bytes can always be read.
    };

    /// What the Verilog has said since it was last asked.
    struct Messages {
        std::string text;
        std::string failure;
        bool finished = false;

        bool any() const { return finished || !text.empty() || !failure.empty(); }
    };

    virtual ~Design() = default;
    /// Works out what follows from the inputs. The first call runs the `initial` blocks.
    virtual void evaluate() = 0;
    /// Gives a peripheral whole cycles of `clk`, each counted as it begins, until the count reaches
    /// `until` or one leaves a message or changes an output other than `read_data`. It may stop
    /// sooner, and after a failure with `clk` high.
    virtual void runWhileQuiet(uint64_t& /*cycles*/, uint64_t /*until*/) {}

    std::vector<Variable> variables;       ///< Without memories.
    std::vector<std::span<uint8_t>> state; ///< All of it, with no pointer inside.
    uint64_t clockDivider = 1;             ///< The top module's CLOCK_DIVIDER.
    Messages messages;
    std::function<uint64_t()> picoseconds; ///< For $time.
    std::string folder;                    ///< Where $readmemh looks first.
    uint64_t random = 0;                   ///< The state of $random.
    /// Optional: told of each file for $readmemh, and gives the one to read in its place.
    std::string (*prepareData)(const std::string& path) = nullptr;
};

} // namespace tonebench::rtl
