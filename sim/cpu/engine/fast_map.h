#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

namespace tonebench::engine {

/// The pieces of guest memory that translated code may use without a call: those where an aligned
/// access costs nothing extra and changes nothing else. Entries may be dropped at any time.
///
/// A core with a data cache maps each set's most recent line, so one look-up finds both the host
/// address and the hit. A core without one names its main RAM as the window, which is tried first
/// and needs no look-up.
class FastMap {
public:
    static constexpr uint32_t kMostEntries = 1024;
    /// No masked address has this bit, so a tag or a look-up that has it never matches.
    static constexpr uint32_t kNoTag = 8;
    static constexpr uint32_t kTrap = 4;
    static constexpr uint32_t kSurcharged = 16;

    /// The top half of an Access says how many cycles more, or fewer, it takes in a piece that
    /// surcharge() has marked. Without that, it does not find such a piece.
    static constexpr uint32_t withSurcharge(uint32_t access, int32_t cycles) {
        return access | static_cast<uint32_t>(cycles) << 16;
    }
    static constexpr int32_t surchargeOf(uint32_t access) {
        return static_cast<int32_t>(access) >> 16;
    }

    struct Entry {
        uint32_t readTag = kNoTag;
        uint32_t writeTag = kNoTag;
        uintptr_t hostMinusGuest = 0;
    };

    struct Window {
        uint32_t base = 0;
        std::span<uint8_t> bytes;
        /// How many bytes, halfwords and words of it a store may reach at present.
        std::array<uint32_t, 3> writable{};
    };

    /// Pieces are at least 16 bytes, and `entryCount` is a power of two.
    FastMap(unsigned pieceBits, uint32_t entryCount)
        : pieceBits_(pieceBits), entryCount_(entryCount) {}

    unsigned pieceBits() const { return pieceBits_; }
    uint32_t entryCount() const { return entryCount_; }
    const Entry* entries() const { return entries_.data(); }
    /// Goes into the look-up of each store.
    const uint32_t& storeTrap() const { return storeTrap_; }

    const Window& window() const { return window_; }
    /// Whether stores must keep out of the window until all code is forgotten.
    bool guarded() const { return guarded_; }

    /// Code that was translated before must be forgotten.
    void setWindow(uint32_t base, std::span<uint8_t> bytes) {
        window_ = {base, bytes};
        guardWindow();
    }
    void map(uint32_t address, const uint8_t* host, bool writable) {
        const uint32_t tag = address >> pieceBits_ << pieceBits_;
        entryFor(address) = {tag, writable ? tag : kNoTag,
                             reinterpret_cast<uintptr_t>(host) - address};
    }
    /// For the piece that has just been mapped, if pieces are at least 32 bytes.
    void surcharge(uint32_t address) {
        entryFor(address).readTag |= kSurcharged;
        entryFor(address).writeTag |= kSurcharged;
    }
    /// Drops whichever piece has the entry that `address` would use.
    void drop(uint32_t address) { entryFor(address) = {}; }
    void clear() { std::fill_n(entries_.begin(), entryCount_, Entry{}); }
    void trapStores(bool trapped) {
        storeTrap_ = trapped ? kTrap : 0;
        guardWindow();
    }
    /// Some RAM has come to hold code or to be watched, or none does any more.
    void guardStores() { setGuarded(true); }
    void unguardStores() { setGuarded(false); }

private:
    void setGuarded(bool guarded) {
        guarded_ = guarded;
        clear();
        guardWindow();
    }
    void guardWindow() {
        const uint32_t size = guarded_ || storeTrap_ != 0 ? 0 : window_.bytes.size();
        window_.writable = {size, size / 2, size / 4};
    }
    Entry& entryFor(uint32_t address) {
        return entries_[address >> pieceBits_ & (entryCount_ - 1)];
    }

    unsigned pieceBits_;
    uint32_t entryCount_;
    uint32_t storeTrap_ = 0;
    bool guarded_ = false;
    Window window_;
    std::array<Entry, kMostEntries> entries_;
};

} // namespace tonebench::engine
