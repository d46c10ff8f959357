#include "sim/devices/psoc4/udb.h"

#include <fmt/core.h>

namespace tonebench::psoc4 {

namespace {

using Field = PwmCircuit::Field;

/// A row has a byte for each block. Two more views, 0x1000 apart, join a block's byte with those
/// of the next one or three.
constexpr uint32_t kViewSize = 0x1000;
constexpr uint32_t kRowSize = 16;
constexpr uint8_t kInterruptEnable = 0x10;

std::span<const Register> udbRegisters() {
    static std::deque<std::string> names;
    static const std::vector<Register> table = [] {
        std::vector<Register> rows;
        for (uint32_t view = 0; view < 3; ++view) {
            uint32_t offset = view * kViewSize;
            for (const char* row :
                 {"A0", "A1", "D0", "D1", "F0", "F1", "ST", "CTL", "MSK", "ACTL"}) {
                for (uint32_t word = 0; word < 1U << view; ++word) {
                    names.push_back(
                        view == 0 ? row
                                  : fmt::format("W{}_{}_{:02}", 8 << view, row, word * 4 >> view));
                    rows.push_back({names.back(), offset + 4 * word, kReadWrite, 0,
                                    view == 0 ? "UDB0:7-0 UDB1:15-8 UDB2:23-16 UDB3:31-24" : ""});
                }
                offset += kRowSize << view;
            }
        }
        return rows;
    }();
    return table;
}

} // namespace

Udbs::Udbs(Fabric& fabric, Clocks& clocks)
    : Peripheral(fabric.system(), "UDB", udbRegisters()), fabric_(fabric), clocks_(clocks) {
    keep(bytes_);
}

void Udbs::place(const Design& design, const PwmMaker& makePwm) {
    for (const Design::Pwm& each : design.pwms) {
        const unsigned status = each.status.value_or(0);
        UdbPwm& pwm = pwms_.emplace_back(
            fabric_, each, each.divider ? clocks_.divider(*each.divider) : clocks_.high(),
            (each.selector ? makePwm : makePwmModel)(system().savedState(), each.name + " logic"),
            each.status ? &bytes_[kStatus].at(status) : nullptr,
            [this, status] { updateStatus(status); });
        placeCounter(each, each.bits / 8, pwm, PwmCircuit::Counter::Main);
        if (each.status)
            placeStatus(status, each.name, &pwm);
        if (each.selector)
            placeCounter(*each.selector, 1, pwm, PwmCircuit::Counter::Selector);
        if (each.selector && each.selector->status)
            placeStatus(*each.selector->status, each.selector->name, nullptr);
    }
    for (const Design::Control& control : design.controls) {
        Block& block = blocks_.at(control.udb);
        block.uses[kControl].claimed = true;
        for (unsigned bit = 0; bit < 8; ++bit)
            block.controlBits.push_back(&fabric_.addWire(fmt::format("{}.{}", control.name, bit)));
    }
    for (const Design::Status& status : design.statuses)
        placeStatus(status.udb, status.name, nullptr);
}

void Udbs::placeCounter(const Design::Placement& placement, unsigned bytes, UdbPwm& pwm,
                        PwmCircuit::Counter counter) {
    // In the order of the rows. Reading A1 captures the count in F1.
    const std::optional<Field> fields[] = {Field::Count,    std::nullopt,  Field::Compare1,
                                           Field::Compare2, Field::Period, std::nullopt};
    for (unsigned udb = placement.datapath; udb < placement.datapath + bytes; ++udb) {
        for (unsigned row = A0; row <= F1; ++row)
            blocks_.at(udb).uses[row] = {true,
                                         &pwm,
                                         counter,
                                         fields[row],
                                         static_cast<uint8_t>(placement.datapath),
                                         static_cast<uint8_t>(bytes)};
        blocks_[udb].uses[kAuxiliary].claimed = true;
    }
    blocks_.at(placement.control).uses[kControl] = {true, &pwm, counter, Field::Control,
                                                    static_cast<uint8_t>(placement.control)};
}

void Udbs::placeStatus(unsigned udb, const std::string& component, UdbPwm* pwm) {
    Block& block = blocks_.at(udb);
    for (const Row row : {kStatus, kMask, kAuxiliary})
        block.uses[row].claimed = true;
    block.uses[kStatus].pwm = pwm;
    block.request = &fabric_.addWire(component + ".interrupt", pwm);
}

void Udbs::connect(const Design& design) {
    for (const Design::Status& status : design.statuses) {
        Block& block = blocks_[status.udb];
        block.sticky = status.sticky;
        for (const auto& [bit, source] : status.inputs) {
            block.inputs.at(bit) = fabric_.tap(source);
            block.inputs[bit].wire->connect([this, udb = status.udb](Edges) { updateStatus(udb); });
        }
    }
}

void Udbs::reset() {
    for (UdbPwm& pwm : pwms_)
        pwm.reset();
    bytes_ = {};
    for (unsigned udb = 0; udb < kUdbs; ++udb) {
        for (Wire* wire : blocks_[udb].controlBits)
            wire->set(false, system().now());
        updateStatus(udb);
    }
}

std::optional<Udbs::Place> Udbs::find(uint32_t offset) const {
    const uint32_t view = offset / kViewSize;
    const uint32_t index = offset % kViewSize >> view;
    const Place place{static_cast<Row>(index / kRowSize),
                      index % kRowSize + (offset & lowMask(view))};
    return place.udb < kUdbs ? std::optional(place) : std::nullopt;
}

uint32_t Udbs::readNarrow(uint32_t offset, unsigned size) {
    uint32_t word = 0;
    bool claimed = false;
    for (unsigned lane = 0; lane < size; ++lane) {
        if (const std::optional<Place> place = find(offset + lane)) {
            word |= uint32_t{readByte(*place)} << 8 * lane;
            claimed |= blocks_[place->udb].uses[place->row].claimed;
        }
    }
    if (!claimed && size < 4)
        warnOfVacancy(offset);
    return word;
}

uint8_t Udbs::readByte(Place place) {
    if (place.row == kStatus)
        return takeStatus(place.udb);
    const Use& use = blocks_[place.udb].uses[place.row];
    if (use.pwm != nullptr && place.row <= A1) {
        const uint32_t count = use.pwm->read(use.counter, Field::Count);
        if (place.row == A0)
            return count >> 8 * (place.udb - use.lowest);
        for (unsigned byte = 0; byte < use.bytes; ++byte)
            bytes_[F1][use.lowest + byte] = count >> 8 * byte;
    }
    return bytes_[place.row][place.udb];
}

void Udbs::writeNarrow(uint32_t offset, uint32_t part, unsigned size) {
    if (size == 1)
        return writeByte(offset, part);
    for (unsigned lane = 0; lane < size; ++lane)
        writeByte(offset + lane, part >> 8 * lane);
}

void Udbs::writeByte(uint32_t offset, uint8_t byte) {
    const std::optional<Place> place = find(offset);
    if (!place || place->row == kStatus)
        return;
    const Use& use = blocks_[place->udb].uses[place->row];
    bytes_[place->row][place->udb] = byte;
    if (!use.field)
        return passOn(*place, offset);
    const uint8_t* bytes = &bytes_[place->row][use.lowest];
    use.pwm->write(use.counter, *use.field, use.bytes == 2 ? bytes[0] | bytes[1] << 8 : bytes[0]);
}

[[gnu::noinline]] void Udbs::passOn(Place place, uint32_t offset) {
    const Block& block = blocks_[place.udb];
    if (!block.uses[place.row].claimed)
        warnOfVacancy(offset);
    if (place.row == kControl) {
        for (size_t bit = 0; bit < block.controlBits.size(); ++bit)
            if (const bool high = bitIsSet(bytes_[kControl][place.udb], bit);
                high != block.controlBits[bit]->high())
                block.controlBits[bit]->set(high, system().now());
    } else if (place.row >= kMask) {
        updateStatus(place.udb);
    }
}

void Udbs::warnOfVacancy(uint32_t offset) {
    if (!std::exchange(warnedOfVacancy_, true))
        warn(Blame::NotModelled, offset,
             "belongs to no component that is known; list the PWM, control and status components "
             "in a design file (others are not modelled)");
}

uint8_t Udbs::takeStatus(unsigned udb) {
    const uint8_t flags = bytes_[kStatus][udb];
    if (flags == 0)
        return inputsOf(udb);
    UdbPwm* pwm = blocks_[udb].uses[kStatus].pwm;
    if (pwm != nullptr)
        pwm->catchUp();
    bytes_[kStatus][udb] = 0;
    updateStatus(udb);
    if (pwm != nullptr && (flags & UdbPwm::kPeriodEnded) != 0)
        fabric_.deadlines().acknowledged(*pwm);
    if (pwm != nullptr)
        pwm->plan();
    return flags | inputsOf(udb);
}

uint32_t Udbs::inputsOf(unsigned udb) const {
    uint32_t bits = 0;
    for (unsigned bit = 0; bit < 8; ++bit)
        bits |= uint32_t{blocks_[udb].inputs[bit].high()} << bit;
    return bits;
}

void Udbs::updateStatus(unsigned udb) {
    const Block& block = blocks_[udb];
    if (block.request == nullptr)
        return;
    const uint32_t inputs = inputsOf(udb);
    bytes_[kStatus][udb] |= inputs & block.sticky;
    const bool raised = (bytes_[kAuxiliary][udb] & kInterruptEnable) != 0 &&
                        ((bytes_[kStatus][udb] | inputs) & bytes_[kMask][udb] & 0x7f) != 0;
    if (raised != block.request->high())
        block.request->set(raised, system().now());
}

} // namespace tonebench::psoc4
