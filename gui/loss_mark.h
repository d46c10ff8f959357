#pragma once

#include "gui/theme.h"
#include "sim/analysis/results.h"

class QPainter;
class QPointF;

namespace tonebench::gui {

QColor colourOf(Loss loss, const Theme& theme);

/// Each kind has its own shape, so that colour is not needed to tell them apart.
void paintLossMark(QPainter& painter, Loss loss, QPointF centre, double radius, const Theme& theme);

} // namespace tonebench::gui
