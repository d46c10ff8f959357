#pragma once

#include "sim/devices/common/block.h"

#include <deque>

namespace tonebench {

constexpr auto kReadWrite = Register::Access::ReadWrite;
constexpr auto kReadOnly = Register::Access::ReadOnly;
constexpr auto kWriteOnly = Register::Access::WriteOnly;
constexpr auto kNotModelled = Register::Access::NotModelled;

/// A register table in which a row may stand for a numbered series, such as IPR0 to IPR63.
class RegisterTable {
public:
    struct Series {
        Register first;
        uint32_t count = 1;
        uint32_t stride = 4;
        uint32_t firstNumber = 0;
    };

    RegisterTable(std::initializer_list<Series> table);
    RegisterTable(const RegisterTable&) = delete;
    RegisterTable& operator=(const RegisterTable&) = delete;

    std::span<const Register> rows() const { return rows_; }

private:
    std::deque<std::string> names_;
    std::vector<Register> rows_;
};

/// A peripheral whose registers only hold what is written to them.
class RegisterFile : public Block {
public:
    RegisterFile(System& system, std::string name, std::span<const Register> registers,
                 const Clock& busClock);

    void reset() override;
    uint32_t value(uint32_t offset) const { return values_[offset / 4]; }
    /// Called after a reset, and after each write that changes a register.
    void onChange(std::function<void()> listener) { changed_ = std::move(listener); }

protected:
    uint32_t readRegister(uint32_t offset) override { return value(offset); }
    void writeRegister(uint32_t offset, uint32_t newValue) override;

private:
    std::array<uint32_t, 96> values_{};
    std::function<void()> changed_ = [] {};
};

} // namespace tonebench
