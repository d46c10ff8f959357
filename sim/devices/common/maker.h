#pragma once

#include <functional>
#include <memory>

namespace tonebench {

/// Constructs a device: the class itself, or a subclass that is to stand in for it.
template <typename Device, typename... Arguments>
class Maker {
public:
    /// The subclass is given `extras` ahead of the device's own arguments.
    template <typename Subclass, typename... Extras>
    void substitute(Extras... extras) {
        substitute_ = [extras...](Arguments... arguments) {
            return std::make_unique<Subclass>(extras..., std::forward<Arguments>(arguments)...);
        };
    }

    std::unique_ptr<Device> operator()(Arguments... arguments) const {
        if (substitute_)
            return substitute_(std::forward<Arguments>(arguments)...);
        return std::make_unique<Device>(std::forward<Arguments>(arguments)...);
    }

private:
    std::function<std::unique_ptr<Device>(Arguments...)> substitute_;
};

} // namespace tonebench
