#include "sim/cpu/arm/common/encoding.h"

#include <algorithm>
#include <bit>
#include <cctype>
#include <stdexcept>
#include <string>

namespace tonebench::arm {

unsigned Encoding::Field::width() const {
    return std::popcount(mask | lowestBit);
}

uint32_t Encoding::Field::extract(uint32_t word) const {
    uint32_t value = 0;
    for (uint32_t rest = mask; rest != 0; rest ^= std::bit_floor(rest))
        value = value << 1 | ((word & std::bit_floor(rest)) != 0 ? 1 : 0);
    return lowestBit == 0 ? value : value << 1 | ((word & lowestBit) != 0 ? 1 : 0);
}

uint32_t Encoding::Field::insert(uint32_t word, uint32_t value) const {
    word &= ~(mask | lowestBit);
    for (uint32_t rest : {lowestBit, mask})
        for (; rest != 0; rest &= rest - 1, value >>= 1)
            word |= (value & 1) * (rest & -rest);
    return word;
}

Encoding::Encoding(std::string_view name, std::string_view bits) : name_(name) {
    const size_t width = bits.size() - std::count(bits.begin(), bits.end(), ' ');
    if (width != 16 && width != 32)
        throw std::logic_error("not 16 or 32 bits: " + std::string(bits));
    length_ = width / 8;
    fixedMask_ = width == 16 ? 0xffff0000 : 0;
    uint32_t bit = 1U << (width - 1);
    for (const char symbol : bits) {
        if (symbol == ' ')
            continue;
        if (symbol == '0' || symbol == '1') {
            fixedMask_ |= bit;
            fixedBits_ |= symbol == '1' ? bit : 0;
        } else if (symbol != '-') {
            const auto small = static_cast<char>(std::tolower(symbol));
            const char letter = bits.find(small) != std::string_view::npos ? small : symbol;
            size_t index = 0;
            while (index < fieldCount_ && fields_[index].letter != letter)
                ++index;
            fieldCount_ = std::max(fieldCount_, index + 1);
            Field& field = fields_.at(index);
            field.letter = letter;
            (letter == symbol ? field.mask : field.lowestBit) |= bit;
        }
        bit >>= 1;
    }
}

void Encoding::expectFields(size_t count) const {
    if (count != fieldCount_)
        throw std::logic_error("fields and arguments differ for " + std::string(name_));
}

void Encoding::describe(Emitter& emitter, uint32_t word) const {
    Arguments values{};
    for (size_t index = 0; index < fieldCount_; ++index)
        values[index] = fields_[index].extract(word);
    invoke_(behaviour_, emitter, values);
}

const Encoding* decode(std::span<const EncodingTable> tables, uint32_t word) {
    for (const EncodingTable& table : tables)
        for (const Encoding& row : table)
            if (row.matches(word))
                return row.name().empty() ? nullptr : &row;
    return nullptr;
}

} // namespace tonebench::arm
