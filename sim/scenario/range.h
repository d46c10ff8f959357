#pragma once

#include "sim/formats/yaml.h"

namespace tonebench {

/// What a number measures. It decides how one is written, and how near a bare value must be.
enum class Quantity : uint8_t {
    Count,
    Number,
    Share, ///< From 0 to 1.
    Ratio,
    Hertz,
    Seconds,
    Decibels,
};

/// `440`, `1.5kHz`, `A4`, `25us`, `50%`. Throws InputError.
double parseQuantity(std::string_view text, Quantity quantity);
std::string formatQuantity(double value, Quantity quantity);

/// The values that an expectation allows. docs/scenarios.md lists the ways to write them.
class Range {
public:
    /// Throws InputError, also if no value could lie in it.
    Range(const Yaml& source, Quantity quantity);

    bool holds(double value) const { return value >= least_ && value <= most_; }
    /// Such as "at most 256".
    const std::string& text() const { return text_; }
    std::string format(double value) const { return formatQuantity(value, quantity_); }

private:
    void readText(std::string_view text);
    void readMap(const Yaml& map);
    void setNear(std::string_view value, std::string_view tolerance);
    /// `relation` is one of >=, <=, > and <.
    void addBound(std::string_view relation, std::string_view value);

    Quantity quantity_;
    double least_;
    double most_;
    std::string text_;
};

} // namespace tonebench
