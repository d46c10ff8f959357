#pragma once

#include "gui/verdict.h"

#include <QWidget>

class QLabel;

namespace tonebench::gui {

/// The verdict, on a card whose colour and badge say it from across the room.
class VerdictBanner : public QWidget {
public:
    explicit VerdictBanner(QWidget* parent = nullptr);

    void showVerdict(const Verdict& verdict);
    const Verdict& verdict() const { return verdict_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Verdict verdict_;
};

/// One line about something that was refused. It stays until closed, and blocks nothing.
class ProblemStrip : public QWidget {
public:
    explicit ProblemStrip(QWidget* parent = nullptr);

    void showProblem(const QString& text);
    /// Empty while there is none.
    QString problem() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QLabel* text_;
};

} // namespace tonebench::gui
