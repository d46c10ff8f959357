#pragma once

#include "gui/verdict.h"

#include <QWidget>

class QLabel;
class QPushButton;

namespace tonebench::gui {

/// The verdict, on a card whose colour and badge say it from across the room.
class VerdictBanner : public QWidget {
public:
    explicit VerdictBanner(QWidget* parent = nullptr);

    /// Leads to the causes, while there are losses to explain.
    QPushButton& whyButton() { return *why_; }
    void showVerdict(const Verdict& verdict);
    const Verdict& verdict() const { return verdict_; }

    /// For a narrow place.
    void setTall(bool tall);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Verdict verdict_;
    QPushButton* why_;
};

/// One line about something that was refused, or else about slow work. It blocks nothing.
class ProblemStrip : public QWidget {
public:
    explicit ProblemStrip(QWidget* parent = nullptr);

    /// Told when it is closed while it shows work.
    std::function<void()> onCancel;

    /// It stays until closed.
    void showProblem(const QString& text);
    /// Empty while there is none.
    QString problem() const { return problem_; }
    /// Empty once that is over.
    void showWork(const QString& text);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void showText();

    QLabel* text_;
    QString problem_;
    QString work_;
};

} // namespace tonebench::gui
