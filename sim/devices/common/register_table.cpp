#include "sim/devices/common/register_table.h"

namespace tonebench {

RegisterTable::RegisterTable(std::initializer_list<Series> table) {
    for (const Series& series : table) {
        for (uint32_t i = 0; i < series.count; ++i) {
            Register& row = rows_.emplace_back(series.first);
            row.offset += i * series.stride;
            if (series.count > 1)
                row.name = names_.emplace_back(std::string(row.name) +
                                               std::to_string(series.firstNumber + i));
        }
    }
}

RegisterFile::RegisterFile(System& system, std::string name, std::span<const Register> registers,
                           const Clock& busClock)
    : Block(system, std::move(name), registers, &busClock) {
    keep(values_);
}

void RegisterFile::reset() {
    for (const Register& row : registers())
        values_.at(row.offset / 4) = row.resetValue;
    changed_();
}

void RegisterFile::writeRegister(uint32_t offset, uint32_t newValue) {
    if (newValue == value(offset))
        return;
    values_[offset / 4] = newValue;
    changed_();
}

} // namespace tonebench
