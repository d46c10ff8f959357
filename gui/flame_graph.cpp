#include "gui/flame_graph.h"

#include "gui/focus.h"
#include "gui/plot.h"
#include "gui/units.h"

#include <QKeyEvent>
#include <QScrollArea>

#include <algorithm>

namespace tonebench::gui {
namespace {

constexpr double kMargin = 8;
constexpr double kFrameLines = 1.35;

/// It would leave thrifty firmware no room.
bool isSleep(const CallNode& node) {
    return node.name == "(asleep)";
}

/// A function keeps its shade wherever it appears. The shade means nothing more.
QColor shadeOf(const CallNode& node, size_t depth, const Theme& theme) {
    if (depth == 0 || node.name.starts_with('('))
        return theme.idle;
    if (depth == 1)
        return blend(theme.surface, theme.handler, 0.4);
    const double tint = double(std::hash<std::string>{}(node.name) % 100) / 100;
    return blend(theme.surface, blend(theme.mainCode, theme.bad, 0.5 * tint), 0.55);
}

} // namespace

FlameGraph::FlameGraph(QWidget* parent) : Canvas("Flame graph", parent) {}

void FlameGraph::showTree(CallNode tree) {
    tree_ = std::move(tree);
    const CallNode* node = &tree_;
    for (size_t depth = 0; depth < zoomed_.size(); ++depth) {
        const auto next =
            std::find_if(node->children.begin(), node->children.end(),
                         [&](const CallNode& child) { return child.name == zoomed_[depth]; });
        if (next == node->children.end())
            zoomed_.resize(depth);
        else
            node = &*next;
    }
    layOut();
}

QString FlameGraph::zoomedName() const {
    return zoomed_.empty() ? QString() : QString::fromStdString(zoomed_.back());
}

void FlameGraph::layOut() {
    boxes_.clear();
    chosenBox_ = 0;
    if (tree_.total > 0)
        addBox(tree_, 0, 0, kMargin, width() - 2 * kMargin);
    double bottom = 0;
    for (const Box& box : boxes_)
        bottom = std::max(bottom, box.area.bottom());
    setMinimumHeight(qRound(bottom + kMargin));
    update();
}

void FlameGraph::addBox(const CallNode& node, size_t parent, size_t depth, double left,
                        double width) {
    const double row = qRound(kFrameLines * fontMetrics().height());
    const size_t box = boxes_.size();
    boxes_.push_back({&node, parent, depth, {left, 4 + double(depth) * row, width, row}});
    if (depth == chosen_.size() && pathOf(box) == chosen_)
        chosenBox_ = box;
    Cycles shown = node.total;
    for (const CallNode& child : node.children)
        shown -= isSleep(child) ? child.total : 0;
    for (const CallNode& child : node.children) {
        if (isSleep(child))
            continue;
        if (depth < zoomed_.size()) {
            if (child.name == zoomed_[depth])
                return addBox(child, box, depth + 1, left, width);
            continue;
        }
        const double part = width * double(child.total) / double(std::max<Cycles>(shown, 1));
        if (part >= 1)
            addBox(child, box, depth + 1, left, part);
        left += part;
    }
}

FlameGraph::Path FlameGraph::pathOf(size_t box) const {
    Path path(boxes_[box].depth);
    for (; box != 0; box = boxes_[box].parent)
        path[boxes_[box].depth - 1] = boxes_[box].node->name;
    return path;
}

std::optional<size_t> FlameGraph::boxAt(QPointF position) const {
    for (size_t box = 0; box < boxes_.size(); ++box) {
        if (boxes_[box].area.contains(position))
            return box;
    }
    return std::nullopt;
}

void FlameGraph::choose(size_t box, bool zoom) {
    const QString name = QString::fromStdString(boxes_[box].node->name);
    const QPointF middle = boxes_[box].area.center();
    setAccessibleDescription(describe(*boxes_[box].node).join(", "));
    chosen_ = pathOf(box);
    if (zoom)
        zoomed_ = chosen_;
    layOut();
    if (auto* scroll =
            qobject_cast<QScrollArea*>(parent() != nullptr ? parent()->parent() : nullptr))
        scroll->ensureVisible(0, qRound(middle.y()), 0, 2 * fontMetrics().height());
    if (onChosen)
        onChosen(name);
}

QStringList FlameGraph::describe(const CallNode& node) const {
    QStringList lines{&node == &tree_ ? "all" : QString::fromStdString(node.name),
                      countText(node.total, "cycle", "cycles") + ", " +
                          shareText(double(node.total) / double(tree_.total)) + " of all"};
    if (node.self > 0 && node.self < node.total)
        lines.append(numberText(double(node.self)) + " in its own code");
    if (node.calls > 0)
        lines.append(countText(node.calls, "call", "calls") + ", of " +
                     countText(node.total / node.calls, "cycle", "cycles") + " on average");
    return lines;
}

void FlameGraph::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const Theme& theme = plot.theme;
    for (const Box& box : boxes_) {
        const QRectF area = box.area.adjusted(0, 0, box.area.width() > 3 ? -1 : 0, -1);
        plot.fillRect(area, shadeOf(*box.node, box.depth, theme));
        if (area.width() < 2 * plot.lineHeight())
            continue;
        QString words = QString::fromStdString(box.node->name);
        if (box.depth == 0)
            words = zoomed_.empty() ? "all but sleep: click a box to zoom in"
                                    : "click here to zoom out";
        else if (const QString full =
                     words + "  " + shareText(double(box.node->total) / double(tree_.total));
                 plot.textWidth(full) < area.width() - 8)
            words = full;
        plot.label({area.left() + 4, area.center().y()}, Qt::AlignLeft,
                   plot.elided(words, area.width() - 6), theme.text);
    }
    if (!boxes_.empty() && (hasFocusRing(this) || (hasFocus() && chosenBox_ > 0))) {
        plot.setPen(QPen(theme.text, 2));
        plot.drawRect(boxes_[chosenBox_].area.adjusted(1, 1, -2, -2));
    }
    if (const auto box = pointer() ? boxAt(*pointer()) : std::nullopt)
        plot.note(*pointer(), describe(*boxes_[*box].node));
    else if (hasFocusRing(this) && chosenBox_ > 0)
        plot.note(boxes_[chosenBox_].area.center(), describe(*boxes_[chosenBox_].node));
}

void FlameGraph::resizeEvent(QResizeEvent* /*event*/) {
    layOut();
}

void FlameGraph::mousePressEvent(QMouseEvent* event) {
    if (const auto box = boxAt(event->position()))
        choose(*box, true);
}

void FlameGraph::keyPressEvent(QKeyEvent* event) {
    if (boxes_.empty())
        return Canvas::keyPressEvent(event);
    const size_t depth = boxes_[chosenBox_].depth;
    const auto moveSideways = [&](int way) {
        for (size_t box = chosenBox_ + way; box < boxes_.size(); box += way) {
            if (boxes_[box].depth == depth)
                return choose(box, false);
        }
    };
    switch (event->key()) {
    case Qt::Key_Left: moveSideways(-1); break;
    case Qt::Key_Right: moveSideways(1); break;
    case Qt::Key_Up: choose(boxes_[chosenBox_].parent, depth <= zoomed_.size()); break;
    case Qt::Key_Down:
        if (chosenBox_ + 1 < boxes_.size() && boxes_[chosenBox_ + 1].depth > depth)
            choose(chosenBox_ + 1, false);
        break;
    case Qt::Key_Return:
    case Qt::Key_Enter: choose(chosenBox_, true); break;
    case Qt::Key_Home: choose(0, true); break;
    default: Canvas::keyPressEvent(event);
    }
}

} // namespace tonebench::gui
