#include "gui/control_walk.h"

#include <cmath>
#include <tuple>

namespace tonebench::gui {
namespace {

double middleX(const ControlInfo& control) {
    return control.area.x + control.area.width / 2;
}

double middleY(const ControlInfo& control) {
    return control.area.y + control.area.height / 2;
}

} // namespace

std::vector<size_t> walkingOrder(const Panel& panel) {
    std::vector<size_t> order;
    for (size_t i = 0; i < panel.controls.size(); ++i) {
        if (!panel.controls[i].isAxis() && panel.controls[i].area.width > 0)
            order.push_back(i);
    }
    const auto placeOf = [&panel](size_t i) {
        const ControlInfo& control = panel.controls[i];
        return std::tuple(control.module, middleY(control), middleX(control), i);
    };
    std::sort(order.begin(), order.end(),
              [&](size_t one, size_t other) { return placeOf(one) < placeOf(other); });
    return order;
}

size_t walkFrom(const Panel& panel, size_t control, Heading heading) {
    const std::vector<size_t> order = walkingOrder(panel);
    if (heading == Heading::Left || heading == Heading::Right) {
        const auto place = size_t(std::find(order.begin(), order.end(), control) - order.begin());
        return order[(place + (heading == Heading::Right ? 1 : order.size() - 1)) % order.size()];
    }
    const ControlInfo& from = panel.controls[control];
    size_t nearest = control;
    double least = INFINITY;
    for (const size_t i : order) {
        const ControlInfo& to = panel.controls[i];
        const double ahead = (middleY(to) - middleY(from)) * (heading == Heading::Down ? 1 : -1);
        const double distance = std::hypot(ahead, middleX(to) - middleX(from));
        if (ahead > from.area.height / 4 && distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

} // namespace tonebench::gui
