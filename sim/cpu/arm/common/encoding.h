#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

namespace tonebench::arm {

class Emitter;

/// A row of an encoding table: a name, a bit string and what the instruction does.
///
/// In the string, `-` is a bit that does not matter and each letter is a field, whose bits need not
/// be adjacent. The fields become the behaviour's arguments, in order of first appearance. A
/// capital whose small letter is there too is the lowest bit of that field.
class Encoding {
public:
    struct Field {
        char letter = 0;
        uint32_t mask = 0;
        uint32_t lowestBit = 0;

        unsigned width() const;
        uint32_t extract(uint32_t word) const;
        uint32_t insert(uint32_t word, uint32_t value) const;
    };

    template <typename Behaviour>
    Encoding(std::string_view name, std::string_view bits, Behaviour behaviour)
        : Encoding(name, bits) {
        adopt(+behaviour);
    }
    /// Takes undefined encodings out of the rows that follow.
    explicit Encoding(std::string_view bits) : Encoding("", bits) {}

    /// Empty for an undefined encoding.
    std::string_view name() const { return name_; }
    unsigned length() const { return length_; }
    uint32_t fixedBits() const { return fixedBits_; }
    std::span<const Field> fields() const { return std::span(fields_).first(fieldCount_); }

    /// A 16-bit instruction is in the low half of the word, and a longer one has its first
    /// halfword in the high half.
    bool matches(uint32_t word) const { return (word & fixedMask_) == fixedBits_; }
    void describe(Emitter& emitter, uint32_t word) const;

private:
    static constexpr size_t kMostFields = 10;
    using Arguments = std::array<uint32_t, kMostFields>;
    using AnyFunction = void (*)();

    Encoding(std::string_view name, std::string_view bits);
    void expectFields(size_t count) const;

    template <typename... Args, size_t... kIndex>
    static void apply(void (*behaviour)(Emitter&, Args...), Emitter& emitter,
                      [[maybe_unused]] const Arguments& values, std::index_sequence<kIndex...>) {
        behaviour(emitter, static_cast<Args>(values[kIndex])...);
    }
    template <typename... Args>
    void adopt(void (*behaviour)(Emitter&, Args...)) {
        expectFields(sizeof...(Args));
        behaviour_ = reinterpret_cast<AnyFunction>(behaviour);
        invoke_ = [](AnyFunction function, Emitter& emitter, const Arguments& values) {
            apply(reinterpret_cast<decltype(behaviour)>(function), emitter, values,
                  std::index_sequence_for<Args...>());
        };
    }

    uint32_t fixedMask_ = 0;
    uint32_t fixedBits_ = 0;
    unsigned length_ = 0;
    std::string_view name_;
    std::array<Field, kMostFields> fields_{};
    size_t fieldCount_ = 0;
    AnyFunction behaviour_ = nullptr;
    void (*invoke_)(AnyFunction, Emitter&, const Arguments&) = nullptr;
};

using EncodingTable = std::span<const Encoding>;

/// The first row that matches, or null if the instruction is undefined.
const Encoding* decode(std::span<const EncodingTable> tables, uint32_t word);

constexpr unsigned thumbLength(uint32_t firstHalfword) {
    return firstHalfword >= 0xe800 ? 4 : 2;
}

// The tables. None has the system instructions of a profile, which a core puts ahead of them.

/// The Thumb instructions of ARMv6-M.
EncodingTable thumbTable();
/// What Thumb-2 adds, with the DSP instructions.
EncodingTable thumb2Table();
EncodingTable thumbDivideTable();
/// What only a core that has ARM state as well can do in Thumb state. It goes ahead of the others.
EncodingTable thumbInterworkingTable();
/// ARM state. A conditional instruction is looked up as if its condition were "always".
EncodingTable armTable();
/// In ARM state these have the same bits, but for the condition in the first four.
EncodingTable singlePrecisionTable();
EncodingTable fusedMultiplyTable();
/// Arithmetic in doubles, and the moves of D16 to D31.
EncodingTable doublePrecisionTable();

} // namespace tonebench::arm
