#include "gui/causes_page.h"

#include "gui/icons.h"
#include "gui/profile_table.h"
#include "gui/share_bar.h"
#include "gui/units.h"
#include "gui/verdict.h"
#include "gui/widgets.h"
#include "sim/runner/insight.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QScrollArea>
#include <QToolButton>

namespace tonebench::gui {
namespace {

constexpr size_t kGroupsInView = 4;

QString capitalized(QString text) {
    return text.replace(0, 1, text.left(1).toUpper());
}

/// Such as "Held up by PIOB".
QString titleOf(const Diagnosis& diagnosis) {
    const QString culprit = QString::fromStdString(diagnosis.culprit);
    switch (diagnosis.cause) {
    case Cause::SlowHandler: return culprit + " ran too long";
    case Cause::HeldUp: return "Held up by " + culprit;
    case Cause::Masked: return "Interrupts were masked";
    case Cause::SlowProducer: return "The producer fell behind";
    case Cause::WrongClock: return "A clock is not as assumed";
    case Cause::NoRoom: return "Written without room in the FIFO";
    case Cause::Host: return "This computer fell behind";
    default: return "Not known";
    }
}

QString blameOf(const Diagnosis& diagnosis) {
    const std::string file = std::filesystem::path(diagnosis.file).filename();
    return QString::fromStdString(
        diagnosis.function +
        (file.empty() ? "" : " (" + file + ":" + std::to_string(diagnosis.line) + ")"));
}

std::vector<ShareBar::Part> budgetOf(const Diagnosis& diagnosis) {
    const auto budget = double(diagnosis.budget);
    const auto spent = double(diagnosis.spent);
    const QString ofBudget = "Budget " + countText(diagnosis.budget, "cycle", "cycles");
    if (spent <= budget)
        return {{"Spent " + numberText(spent), spent, &Theme::handler},
                {ofBudget, budget - spent, &Theme::idle}};
    return {
        {ofBudget, budget, &Theme::handler},
        {QString("Spent %1, which is %2 over").arg(numberText(spent), numberText(spent - budget)),
         spent - budget, &Theme::bad}};
}

} // namespace

CausesPage::CausesPage(const Links& links)
    : RunPage(links),
      groupTable_(new Table("Causes", {"Lost", "Cause", "In", ">First", ">Last"}, 2)),
      heading_(asHeading(paragraph(), 1.15)), sentence_(paragraph()),
      budget_(new ShareBar("Budget")), detail_(paragraph()), advice_(paragraph()),
      profile_(new ProfileTable("Where the cycles went", links)), explanation_(makeExplanation()) {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    setFocusProxy(groupTable_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(groupTable_);
    column->addWidget(explanation_, 1);
    groupTable_->setPlaceholder(
        "The firmware has lost no sample. When it does, this page says why.");
    connect(groupTable_, &QTreeWidget::itemSelectionChanged, this, [this] {
        const QTreeWidgetItem* item = groupTable_->selectedItems().value(0);
        const size_t group = Table::keyOf(item).toUInt();
        if (item != nullptr && group < groups_.size()) {
            replay_.cancel();
            group_ = group;
            showDiagnosis(groups_[group].example);
        }
    });
}

QWidget* CausesPage::makeExplanation() {
    auto* top = new QHBoxLayout;
    top->addWidget(heading_, 1);
    top->addWidget(buttonFor(
        decorate(makeAction(this, "Show in the graphs", {},
                            [this] { links().showInTimeline(diagnosis_.value_or(Diagnosis{})); }),
                 iconOf(Glyph::ZoomIn), "Zoom the timing graphs in on this loss")));
    top->addWidget(buttonFor(decorate(
        makeAction(this, "Rewind to it", {},
                   [this] {
                       const Diagnosis shown = diagnosis_.value_or(Diagnosis{});
                       links().rewind(shown.from < shown.to ? shown.from : shown.loss.time);
                   }),
        iconOf(Glyph::Rewind), "Go back to where this sample began to be late")));

    auto* words = new QVBoxLayout;
    words->setContentsMargins(10, 6, 10, 6);
    words->setSpacing(6);
    words->addLayout(top);
    for (QWidget* widget : std::array<QWidget*, 4>{sentence_, budget_, detail_, advice_})
        words->addWidget(widget);
    for (QLabel* label : {sentence_, detail_, advice_})
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    sentence_->setObjectName("cause");

    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins({});
    column->addLayout(words);
    column->addWidget(profile_, 100);
    column->addStretch(1);
    profile_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    profile_->setMinimumHeight(6 * fontMetrics().height());
    QScrollArea* scroll = scrolling(page);
    scroll->setAccessibleName("Explanation");
    page->setBackgroundRole(QPalette::Base);
    return scroll;
}

void CausesPage::restart() {
    replay_.cancel();
    groups_.clear();
    diagnosis_.reset();
    group_ = 0;
    showGroups();
}

void CausesPage::explain(const LossEvent& loss) {
    group_.reset();
    groupTable_->setCurrentItem(nullptr);
    replay_.start([work = live().ask([loss](Simulation& run) {
        return Insight::of(run).explain(loss);
    })](Job<Diagnosis>::Cancelled cancelled) { return work(&cancelled); });
    Diagnosis pending;
    pending.loss = loss;
    pending.sentence = "Replaying that moment…";
    showDiagnosis(pending);
    showGroups();
}

void CausesPage::showCommonest() {
    replay_.cancel();
    group_ = 0;
}

void CausesPage::refreshWords(const LiveStatus& /*status*/) {
    groups_ = live().ask([](Simulation& run) { return Insight::of(run).causesSoFar(); });
    if (const std::optional<Diagnosis> explained = replay_.take())
        showDiagnosis(*explained);
    if (group_ && groups_.empty())
        diagnosis_.reset();
    else if (group_)
        showDiagnosis(groups_[std::min(*group_, groups_.size() - 1)].example);
    showGroups();
}

void CausesPage::showGroups() {
    std::vector<Table::Row> rows;
    rows.reserve(groups_.size());
    for (const LossGroup& group : groups_) {
        rows.push_back(
            {.cells = {lossText(group.example.loss.kind, group.count), titleOf(group.example),
                       blameOf(group.example), momentText(group.first, kMillisecond),
                       momentText(group.last, kMillisecond)},
             .key = uint(rows.size()),
             .tip = QString::fromStdString(group.example.sentence)});
    }
    const QSignalBlocker quiet(groupTable_);
    groupTable_->showRows(rows);
    groupTable_->setCurrentItem(group_ ? groupTable_->topLevelItem(int(*group_)) : nullptr);
    explanation_->setVisible(diagnosis_.has_value());
    const int height = groupTable_->header()->sizeHint().height() + 6 +
                       int(std::clamp<size_t>(rows.size(), 1, kGroupsInView)) *
                           std::max(groupTable_->sizeHintForRow(0), fontMetrics().height());
    groupTable_->setFixedHeight(height);
    groupTable_->setMaximumHeight(diagnosis_ ? height : QWIDGETSIZE_MAX);
}

void CausesPage::showDiagnosis(const Diagnosis& diagnosis) {
    if (diagnosis_ && diagnosis_->loss.time == diagnosis.loss.time &&
        diagnosis_->sentence == diagnosis.sentence && diagnosis_->detail == diagnosis.detail)
        return;
    diagnosis_ = diagnosis;
    heading_->setText(capitalized(lossMomentText(diagnosis.loss)));
    sentence_->setText(QString::fromStdString(diagnosis.sentence));
    budget_->showParts(budgetOf(diagnosis));
    budget_->setVisible(diagnosis.budget > 0);
    detail_->setText(QString::fromStdString(diagnosis.detail));
    detail_->setVisible(!diagnosis.detail.empty());
    advice_->setText(QString::fromStdString(diagnosis.advice));
    advice_->setVisible(!diagnosis.advice.empty());
    profile_->showProfile(diagnosis.profile);
    profile_->setVisible(!diagnosis.profile.functions.empty());
    profile_->collapseAll();
    if (QTreeWidgetItem* costliest = profile_->topLevelItem(0))
        costliest->setExpanded(true);
}

} // namespace tonebench::gui
