#include "sim/devices/psoc4/pwm_circuit.h"

#include <algorithm>
#include <array>

namespace tonebench::psoc4 {

namespace {

using Field = PwmCircuit::Field;

/// The counts for which a comparison holds.
struct Range {
    uint32_t from = 0;
    uint32_t length = 0;

    static Range of(uint32_t comparison, uint32_t compare) {
        constexpr uint32_t kAll = 0x10000;
        switch (comparison) {
        case PwmCircuit::kEqual: return {compare, 1};
        case PwmCircuit::kLess: return {0, compare};
        case PwmCircuit::kLessOrEqual: return {0, compare + 1};
        case PwmCircuit::kGreater: return {compare + 1, kAll};
        case PwmCircuit::kGreaterOrEqual: return {compare, kAll};
        default: return {};
        }
    }
    bool holds(uint32_t count) const { return count - from < length; }
    /// The lowest count down to which the result stays as it is at `count`.
    uint32_t steadyDownTo(uint32_t count) const {
        return count >= from + length ? from + length : (count >= from ? from : 0);
    }
};

struct DownCounter {
    std::array<uint32_t, 5> fields{};
    Range first;
    Range second;

    uint32_t& operator[](Field field) { return fields[static_cast<size_t>(field)]; }
    uint32_t operator[](Field field) const { return fields[static_cast<size_t>(field)]; }
    bool enabled() const { return ((*this)[Field::Control] & PwmCircuit::kEnable) != 0; }

    void write(Field field, uint32_t value) {
        (*this)[field] = value;
        if (field != Field::Compare2)
            first = Range::of((*this)[Field::Control] & 7, (*this)[Field::Compare1]);
        if (field != Field::Compare1)
            second = Range::of((*this)[Field::Control] >> 3 & 7, (*this)[Field::Compare2]);
    }
    /// By no more clocks than reach the reload. Says whether they did.
    bool countDown(uint32_t clocks) {
        uint32_t& count = (*this)[Field::Count];
        const bool reloads = clocks > count;
        count = reloads ? (*this)[Field::Period] : count - clocks;
        return reloads;
    }
};

struct Logic {
    DownCounter main;
    DownCounter selector;
    uint32_t outputs = 0;

    bool selected() const { return (outputs & PwmCircuit::kSelect) != 0; }

    bool selects() const {
        return selector.enabled() && selector.first.holds(selector[Field::Count]);
    }
    void countSelector() {
        if (selector.enabled())
            selector.countDown(1);
    }

    uint32_t outputsOf(uint32_t count, bool level, bool select) const {
        return level * PwmCircuit::kPwm | main.first.holds(count) * PwmCircuit::kPwm1 |
               main.second.holds(count) * PwmCircuit::kPwm2 | (count == 0) * PwmCircuit::kTc |
               select * PwmCircuit::kSelect;
    }
    /// What a clock at this count leaves on the outputs.
    uint32_t outputsAfter(uint32_t count) const {
        return outputsOf(count, (selected() ? main.second : main.first).holds(count),
                         count != 0 ? selected() : selects());
    }

    uint32_t steadyDownTo(uint32_t count, uint32_t watched) const {
        if ((watched & PwmCircuit::kPwm) != 0)
            watched |= selected() ? PwmCircuit::kPwm2 : PwmCircuit::kPwm1;
        uint32_t lowest = 0;
        if ((watched & PwmCircuit::kPwm1) != 0)
            lowest = std::max(lowest, main.first.steadyDownTo(count));
        if ((watched & PwmCircuit::kPwm2) != 0)
            lowest = std::max(lowest, main.second.steadyDownTo(count));
        return lowest;
    }

    /// Up to the first clock that may change a watched output, or else the reload.
    uint32_t clocksToLandmark(uint32_t watched) const {
        const uint32_t count = main[Field::Count];
        if (((outputsAfter(count) ^ outputs) & watched) != 0)
            return 1;
        return count + 2 - std::max(steadyDownTo(count, watched), 1U);
    }

    Cycles run(Cycles most, uint32_t watched) {
        const uint32_t before = outputs;
        if (most != 0 && !main.enabled()) {
            outputs &= PwmCircuit::kSelect;
            return ((outputs ^ before) & watched) != 0 ? 1 : most;
        }
        Cycles done = 0;
        while (done < most && ((outputs ^ before) & watched) == 0) {
            const uint32_t clocks = std::min<Cycles>(clocksToLandmark(watched), most - done);
            outputs = outputsAfter(main[Field::Count] + 1 - clocks);
            if (main.countDown(clocks))
                countSelector();
            done += clocks;
        }
        return done;
    }

    /// While enabled. Each turn covers a stretch of one level.
    void runPulses(Cycles until, EdgeList& edges) {
        bool level = (outputs & PwmCircuit::kPwm) != 0;
        bool select = selected();
        uint32_t lastCount = 0;
        Cycles done = edges.clocksRun;
        size_t listed = edges.count;
        while (done < until && listed < EdgeList::kMost) {
            const uint32_t count = main[Field::Count];
            const Range& range = select ? main.second : main.first;
            if (range.holds(count) != level) {
                level = !level;
                edges.clocks[listed++] = done + 1;
            }
            const uint32_t clocks =
                std::min<Cycles>(count + 1 - range.steadyDownTo(count), until - done);
            lastCount = count + 1 - clocks;
            if (main.countDown(clocks)) {
                select = selects();
                countSelector();
            }
            done += clocks;
        }
        outputs = outputsOf(lastCount, level, select);
        edges.clocksRun = done;
        edges.count = listed;
    }
};

class PwmModel final : public PwmCircuit {
public:
    PwmModel(SavedState& savedState, const std::string& name) {
        savedState.add(name, bytesOf(logic_));
    }

    void reset() override { logic_ = {}; }
    uint32_t read(Counter counter, Field field) const override {
        return (counter == Counter::Main ? logic_.main : logic_.selector)[field];
    }
    void write(Counter counter, Field field, uint32_t value) override {
        (counter == Counter::Main ? logic_.main : logic_.selector).write(field, value);
    }
    uint32_t outputs() const override { return logic_.outputs; }

    Cycles run(Cycles most, uint32_t watched) override { return logic_.run(most, watched); }
    void runPulses(Cycles until, EdgeList& edges) override {
        if (logic_.main.enabled())
            logic_.runPulses(until, edges);
        else
            PwmCircuit::runPulses(until, edges);
    }
    Cycles clocksToChange(uint32_t watched) const override {
        Logic trial = logic_;
        return trial.run(trial.main[Field::Count] + trial.main[Field::Period] + 2, watched);
    }

private:
    Logic logic_;
};

} // namespace

void PwmCircuit::runPulses(Cycles until, EdgeList& edges) {
    const uint32_t before = outputs();
    edges.clocksRun += run(until - edges.clocksRun, kPwm);
    if (((outputs() ^ before) & kPwm) != 0)
        edges.clocks[edges.count++] = edges.clocksRun;
}

std::unique_ptr<PwmCircuit> makePwmModel(SavedState& savedState, const std::string& name) {
    return std::make_unique<PwmModel>(savedState, name);
}

} // namespace tonebench::psoc4
