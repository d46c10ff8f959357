#include "firmware/toolchain/assembler/relaxation.h"

#include "firmware/toolchain/assembler/field.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <utility>

namespace tonebench::toolchain::assembly {
namespace {

constexpr unsigned kMaxPasses = 1000;
/// A large file gets fewer passes, as each visits all of its fragments.
constexpr uint64_t kMaxVisits = 5'000'000;
constexpr unsigned kLeastPasses = 20;

/// The size of a tail with the layout as it stands. Until that settles, a `.space` or `.org` may
/// come out negative.
struct TailSize {
    const Section& section;
    const Fragment& fragment;

    int64_t operator()(std::monostate) const { return 0; }
    int64_t operator()(const Choice& choice) const {
        return avr32::encodingOf(choice.forms[choice.chosen].op).length;
    }
    int64_t operator()(const Literal& literal) const {
        return literal.label->literalNeeded ? 4 : 0;
    }

    int64_t operator()(const Alignment& alignment) const {
        const uint32_t padding =
            alignUp(fragment.tailOffset(), alignment.boundary) - fragment.tailOffset();
        return padding <= alignment.maxPadding ? padding : 0;
    }

    int64_t operator()(const Space& space) const {
        return std::clamp<int64_t>(space.count.number(), -1, kMaxSectionSize + 1) *
               static_cast<int64_t>(space.pattern.size());
    }

    int64_t operator()(const Origin& origin) const {
        const Value target = origin.target.value();
        const bool isLabel =
            target.plus != nullptr && target.minus == nullptr && target.plus->section == &section;
        const int64_t offset =
            isLabel ? target.plus->offset() + target.number : origin.target.number();
        return std::clamp<int64_t>(offset, -1, kMaxSectionSize + 1) - fragment.tailOffset();
    }

    // Never shrinks, or two of them could take turns for ever.
    int64_t operator()(const Leb128& leb) const {
        Bytes bytes;
        appendLeb128(bytes, leb.value.number(), leb.isSigned, fragment.tailSize);
        return static_cast<int64_t>(bytes.size());
    }
};

/// Moves on to a form that may fit, and says whether it moved.
bool widen(Choice& choice, Site site) {
    const size_t before = choice.chosen;
    while (choice.chosen + 1 < choice.forms.size() &&
           !encodeForm(choice.forms[choice.chosen], site).complete()) {
        // A literal's distance can be judged only once it has been given room.
        if (Symbol* literal = choice.forms[++choice.chosen].literal) {
            literal->literalNeeded = true;
            break;
        }
    }
    return choice.chosen != before;
}

class Relaxation {
public:
    Relaxation(Unit& unit, Errors& errors) : unit_(unit), errors_(errors) {}

    void run() {
        // Instructions only ever move on to later forms, so this ends.
        do
            settle();
        while (widenAll());
        forEachFragment([](Section& section, Fragment& fragment) {
            if (std::visit(TailSize{section, fragment}, fragment.tail) >= 0)
                return;
            if (std::holds_alternative<Origin>(fragment.tail))
                throw InputError(".org cannot move backwards; the section is already at {:#x}",
                                 fragment.tailOffset());
            throw InputError("the size is negative");
        });
    }

private:
    template <typename Visit>
    void forEachFragment(Visit visit) {
        for (Section& section : unit_.sections) {
            section.forEachFragment([&](Fragment& fragment) {
                try {
                    visit(section, fragment);
                } catch (const InputError& error) {
                    errors_.add(fragment.tailLocation, error.what());
                }
            });
        }
        errors_.throwIfAny();
    }

    /// Lays the sections out for the forms now chosen.
    void settle() {
        visits_ = 0;
        for (unsigned pass = 0; const Fragment* changed = layOut(); ++pass) {
            if (pass == kMaxPasses || (pass >= kLeastPasses && visits_ > kMaxVisits)) {
                errors_.add(changed->tailLocation, "this size depends on itself");
                errors_.throwIfAny();
            }
        }
    }

    /// Returns a fragment whose size changed, if any did.
    const Fragment* layOut() {
        const Fragment* changed = nullptr;
        std::vector<int64_t> ends(unit_.sections.size());
        int64_t total = 0;
        forEachFragment([&](Section& section, Fragment& fragment) {
            ++visits_;
            int64_t& end = ends[section.index];
            const bool moved = fragment.offset != end;
            fragment.offset = end;
            const int64_t size =
                std::max<int64_t>(std::visit(TailSize{section, fragment}, fragment.tail), 0);
            const int64_t others =
                total - static_cast<int64_t>(alignUp(end, section.header.alignment));
            end += static_cast<int64_t>(fragment.bytes.size());
            const auto grown =
                others + static_cast<int64_t>(alignUp(end + size, section.header.alignment));
            if (std::exchange(total, grown) <= kMaxSectionSize && grown > kMaxSectionSize)
                errors_.add(fragment.tailLocation.file != nullptr ? fragment.tailLocation
                                                                  : section.opened,
                            fmt::format("this makes the sections larger than {} MB; check the size",
                                        kMaxSectionSize >> 20));
            if (size != fragment.tailSize || (moved && changed == nullptr))
                changed = &fragment;
            fragment.tailSize = size;
            end += size;
        });
        return changed;
    }

    bool widenAll() {
        bool changed = false;
        forEachFragment([&](Section& section, Fragment& fragment) {
            if (auto* choice = std::get_if<Choice>(&fragment.tail))
                changed |= widen(*choice, {&section, fragment.tailOffset()});
        });
        return changed;
    }

    Unit& unit_;
    Errors& errors_;
    uint64_t visits_ = 0;
};

} // namespace

void relax(Unit& unit, Errors& errors) {
    Relaxation(unit, errors).run();
}

} // namespace tonebench::toolchain::assembly
