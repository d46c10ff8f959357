#pragma once

#include "gui/theme.h"

#include <QWidget>

namespace tonebench::gui {

/// One bar in parts, which are named below it in the same order. A bad one is hatched.
class ShareBar : public QWidget {
public:
    struct Part {
        QString words;
        double amount = 0;
        QColor Theme::*colour = &Theme::idle;
    };

    explicit ShareBar(const QString& name);

    void showParts(std::vector<Part> parts);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<Part> parts_;
};

} // namespace tonebench::gui
