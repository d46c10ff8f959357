#pragma once

#include "sim/kernel/clock.h"
#include "sim/kernel/system.h"

namespace tonebench {

/// A row of a peripheral's register table.
struct Register {
    enum class Access : uint8_t { ReadWrite, ReadOnly, WriteOnly, NotModelled };

    std::string_view name;
    uint32_t offset = 0;
    Access access = Access::ReadWrite;
    uint32_t resetValue = 0;
    std::string_view fields{}; ///< Names and bits, for the register view: "EN:0 MODE:3-1".
};

/// A block of 32-bit registers on the bus.
///
/// Idle skipping needs no help from a subclass beyond this: all that an access can change is in the
/// state given to keep(), and the time is read only where the result depends on it.
class Peripheral {
public:
    /// Without a clock, the registers always answer.
    Peripheral(System& system, std::string name, std::span<const Register> registers,
               const Clock* busClock = nullptr);
    virtual ~Peripheral() = default;
    Peripheral(const Peripheral&) = delete;
    Peripheral& operator=(const Peripheral&) = delete;

    const std::string& name() const { return name_; }
    std::span<const Register> registers() const { return registers_; }
    std::span<const uint8_t> stateBytes() const { return state_; }
    /// Null if it has none.
    const Clock* busClock() const { return busClock_; }

    virtual void reset() = 0;
    /// An aligned access of 1, 2 or 4 bytes.
    uint32_t read(uint32_t offset, unsigned size = 4) {
        if (!allows(offset, Register::Access::ReadOnly))
            return refuseRead(offset, size);
        return size == 4 ? readRegister(offset) : readNarrow(offset, size);
    }
    void write(uint32_t offset, uint32_t value, unsigned size = 4) {
        if (!allows(offset, Register::Access::WriteOnly))
            refuseWrite(offset);
        else if (size == 4)
            writeRegister(offset, value);
        else
            writeNarrow(offset, value & (size == 1 ? 0xff : 0xffff), size);
    }

protected:
    /// Called only for readable registers of the table. Write-only ones read as zero.
    virtual uint32_t readRegister(uint32_t offset) = 0;
    /// Called only for writable registers of the table.
    virtual void writeRegister(uint32_t offset, uint32_t value) = 0;
    /// By default, those bytes of the whole register.
    virtual uint32_t readNarrow(uint32_t offset, unsigned size);
    /// By default, as on a bus without byte strobes: the data appears on every lane of the word.
    virtual void writeNarrow(uint32_t offset, uint32_t value, unsigned size);
    /// Called at each access to a register that is not modelled, or not in the table.
    virtual void warnNotModelled(uint32_t offset);

    template <typename Plain>
    void keep(Plain& state) {
        state_ = bytesOf(state);
        system_.savedState().add(name_, state_);
    }
    System& system() const { return system_; }
    uint32_t resetValue(uint32_t offset) const { return rows_.at(offset / 4)->resetValue; }
    /// Warns once, with the register's name and address ahead of `problem`.
    void warn(Blame blame, uint32_t offset, std::string_view problem) const;

private:
    const Register* row(uint32_t offset) const {
        return offset / 4 < rows_.size() ? rows_[offset / 4] : nullptr;
    }
    bool clocked() const { return busClock_ == nullptr || busClock_->running(); }
    bool allows(uint32_t offset, Register::Access oneWay) const {
        const Register* entry = row(offset);
        return entry != nullptr && clocked() &&
               (entry->access == Register::Access::ReadWrite || entry->access == oneWay);
    }
    [[gnu::noinline]] uint32_t refuseRead(uint32_t offset, unsigned size);
    [[gnu::noinline]] void refuseWrite(uint32_t offset);
    const Register* reach(uint32_t offset);

    System& system_;
    std::string name_;
    std::span<const Register> registers_;
    std::vector<const Register*> rows_; ///< By word offset.
    const Clock* busClock_;
    bool warnedOfClock_ = false; ///< A driver would otherwise warn at each of its registers.
    std::span<uint8_t> state_;
};

} // namespace tonebench
