#include "boards/registry.h"
#include "boards/tiny/tiny.h"

namespace tonebench {

const std::vector<BoardInfo>& allBoards() {
    static const std::vector<BoardInfo> boards{tiny::describe()};
    return boards;
}

} // namespace tonebench
