#pragma once

#include "sim/kernel/error.h"

#include <memory>
#include <vector>

namespace tonebench {

/// A value in a YAML file that a user typed. It is cheap to copy.
///
/// Asking it for what it is not throws InputError, whose text starts with "file:line: ".
class Yaml {
public:
    static constexpr size_t kMostBytes = size_t{8} << 20;
    static constexpr size_t kMostDepth = 32;
    /// With every alias written out.
    static constexpr size_t kMostValues = 1'000'000;

    struct Entry;

    /// Takes the file in any encoding that decodeText() knows. Refuses a key that is given twice,
    /// and a second document. Aliases and `<<` are resolved.
    static Yaml read(const std::string& path);
    /// `path` is for messages.
    static Yaml parse(std::string_view text, const std::string& path);

    /// False for what operator[] did not find.
    explicit operator bool() const { return node_ != nullptr; }
    bool isNull() const;
    bool isScalar() const;
    bool isList() const;
    bool isMap() const;
    /// From 1.
    size_t line() const;
    /// "file:line".
    std::string place() const;

    const std::string& text() const;
    /// Finite, with a point for decimals in any locale, or hexadecimal after 0x.
    double number() const;
    int64_t integer(int64_t least, int64_t most) const;
    /// true, yes or on, and their opposites, in any letter case.
    bool boolean() const;
    /// The index of the text among the names, in any letter case. `what` is such as "mode".
    size_t choice(std::string_view what, const std::vector<std::string>& names) const;

    /// A lone scalar or map counts as a list of one, and a null or missing value as an empty list.
    std::vector<Yaml> items() const;
    /// In the file's order. A null or missing value counts as an empty map.
    const std::vector<Entry>& entries() const;
    /// A key's value, which may be missing.
    Yaml operator[](std::string_view key) const;
    /// A key's value, which must be there.
    Yaml at(std::string_view key) const;
    /// Refuses any other key, and suggests the closest of these.
    void allowKeys(const std::vector<std::string>& keys) const;

    /// Throws InputError with this value's place ahead of the message.
    [[noreturn]] void fail(std::string_view message) const;
    /// Calls `action`, and puts this value's place ahead of an InputError that it throws.
    template <typename Action>
    decltype(auto) blame(Action action) const {
        try {
            return action();
        } catch (const InputError& error) {
            fail(error.what());
        }
    }
    /// Hands the text to a parser such as parseTime.
    template <typename Parser>
    auto as(Parser parser) const {
        const std::string& scalar = text();
        return blame([&] { return parser(scalar); });
    }

private:
    struct Contents;
    class Builder;
    [[noreturn]] void failAsNot(std::string_view wanted) const;

    std::shared_ptr<const Contents> node_;
};

struct Yaml::Entry {
    Yaml key; ///< Always a scalar.
    Yaml value;
};

} // namespace tonebench
