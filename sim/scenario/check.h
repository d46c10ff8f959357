#pragma once

#include "sim/runner/simulation.h"
#include "sim/scenario/range.h"
#include "sim/scenario/scenario.h"

#include <set>

/// How the keys under `expect` become checks. Each family of keys has a file of its own.
namespace tonebench {

/// The time that the checks of one step look at.
struct Stretch {
    enum class Kind : uint8_t {
        Moment,
        Span,     ///< A step with `for`.
        Wait,     ///< A step with `within`, which is judged again and again.
        WholeRun, ///< The file's own `expect`.
    };
    enum class Channel : uint8_t { Both, Left, Right };

    Kind kind = Kind::Moment;
    Time length = 0; ///< Of a span or a wait.
    Time from = 0;   ///< Where totals start.
    Time to = 0;     ///< The end of a span, or else the moment that is being judged.
    Time piece = 0;  ///< The length of the piece that is being followed.
    Time lookBack = 100 * kMillisecond;
    Channel channel = Channel::Both;

    /// Where sound and pins are measured from.
    Time signalFrom() const { return kind == Kind::Span ? from : to - std::min(to, lookBack); }
};

struct Judgement {
    bool holds = false;
    std::string measured;
};

struct Check {
    Yaml source;
    std::string subject;
    std::string expected;
    std::function<Judgement()> judge;
    /// Optional: called as the stretch starts.
    std::function<void()> begin{};
    /// Optional: called for each piece of a span or of the whole run, as that piece ends.
    std::function<void(Time from, Time to)> follow{};
    Time longestPiece = kSecond;
    /// How often a wait can afford to judge it.
    Time retry = kMillisecond;
};

/// What the checks of a run share.
struct Bench {
    struct Mark {
        Time time = kNever; ///< Until it is reached.
        double level = 0;   ///< Of the sound then, in decibels.
    };

    Simulation& simulation;
    const Scenario& scenario;
    bool acceptPictures = false;

    bool wantsConsole = false;
    std::string console{};
    bool consoleOverflowed = false;
    bool expectsStop = false;
    std::map<std::string, Mark> marks{};
    std::set<std::string> notes{};
    std::set<std::string> checkedPaths{}; ///< Into the report.
    std::string mistake{};                ///< One of the scenario, which only the run could show.
};

/// Collects the checks of one step. The bench and the stretch outlive them.
struct Checks {
    Bench& bench;
    const Stretch& stretch;
    std::vector<Check> list{};

    Check& add(const Yaml& source, std::string subject, std::string expected,
               std::function<Judgement()> judge);
    /// Holds a number against the range that `source` gives. NaN is told as `absent`.
    Check& addNumber(const Yaml& source, std::string subject, Quantity quantity,
                     std::function<double()> measure, const std::string& absent = "no value");
    /// Makes a check hold in a span only if it does at the end of each piece.
    void holdThroughout(Check& check, Time longestPiece) const;
};

/// A key under `expect`, and what makes its checks. That throws InputError.
struct Term {
    std::string key;
    std::function<void(Checks&, const Yaml& value)> read;
    bool anyCase = false;
};
using Terms = std::vector<Term>;

void addRunTerms(Terms& terms);
void addBudgetTerms(Terms& terms);
void addSoundTerms(Terms& terms);
void addPanelTerms(Terms& terms, const BoardInfo& board);
void addDisplayTerms(Terms& terms, const BoardInfo& board);

/// Of the sound that a moment or the end of a span looks at, in decibels.
double levelOf(const Simulation& simulation, const Stretch& stretch);
/// The entries of a map that has some. Throws InputError, with the example.
const std::vector<Yaml::Entry>& entriesOf(const Yaml& map, std::string_view example);

} // namespace tonebench
