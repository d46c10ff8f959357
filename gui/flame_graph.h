#pragma once

#include "gui/canvas.h"
#include "sim/profile/results.h"

namespace tonebench::gui {

/// Calls as boxes, each below its caller and as wide as its cycles.
class FlameGraph : public Canvas {
public:
    explicit FlameGraph(QWidget* parent = nullptr);

    /// Told the name of a box that is clicked, or reached with the arrow keys.
    std::function<void(const QString&)> onChosen;

    /// Stays zoomed on the same call, if that is still there.
    void showTree(CallNode tree);
    /// Of the box that fills the width.
    QString zoomedName() const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// The names from below the root down to a call.
    using Path = std::vector<std::string>;
    struct Box {
        const CallNode* node = nullptr;
        size_t parent = 0;
        size_t depth = 0;
        QRectF area;
    };

    void layOut();
    void addBox(const CallNode& node, size_t parent, size_t depth, double left, double width);
    Path pathOf(size_t box) const;
    std::optional<size_t> boxAt(QPointF position) const;
    void choose(size_t box, bool zoom);
    QStringList describe(const CallNode& node) const;

    CallNode tree_;
    Path zoomed_;
    Path chosen_;
    std::vector<Box> boxes_; ///< Each before its children, and from left to right.
    size_t chosenBox_ = 0;
};

} // namespace tonebench::gui
