#include "sim/devices/de1soc/font.h"

#include <iterator>

namespace tonebench::de1soc {

namespace {

// clang-format off
constexpr uint64_t kGlyphs[] = {
    0x0000000000000000, 0x1818181818001800, 0x6c6c000000000000, 0x006cfe6c6cfe6c00, // ' !"#'
    0x187ed87c16fc1800, 0xe6e60c1860cece00, 0x70cccc70d6cc7600, 0x1818000000000000, // "$%&'"
    0x0c18181818180c00, 0x6018181818186000, 0x00d67cfe7cd60000, 0x001818fe18180000, // '()*+'
    0x0000000000181860, 0x0000007c00000000, 0x0000000000001800, 0x060c0c186060c000, // ',-./'
    0x7cc6c6d6c6c67c00, 0x1870d8181818fe00, 0x7cc6061c60c0fe00, 0xfc06067c0606fc00, // '0123'
    0xccccccfe0c0c0c00, 0xfec0c0fc0606fc00, 0x7cc0c0fcc6c67c00, 0xfe060c0c18181800, // '4567'
    0x7cc6c67cc6c67c00, 0x7cc6c67e06067c00, 0x0000180000180000, 0x0000180000186000, // '89:;'
    0x000c1860180c0000, 0x0000fe00fe000000, 0x0060180c18600000, 0x7cc6061c18001800, // '<=>?'
    0x7cc6ded6dec07e00, 0x7cc6c6fec6c6c600, 0xfcc6c6fcc6c6fc00, 0x7ec0c0c0c0c07e00, // '@ABC'
    0xfcc6c6c6c6c6fc00, 0xfec0c0fcc0c0fe00, 0xfec0c0fcc0c0c000, 0x7ec0c0cec6c67e00, // 'DEFG'
    0xc6c6c6fec6c6c600, 0xfe1818181818fe00, 0x1e06060606c67c00, 0xc6c6ccf0ccc6c600, // 'HIJK'
    0xc0c0c0c0c0c0fe00, 0xc6eed6c6c6c6c600, 0xc6e6e6d6cecec600, 0x7cc6c6c6c6c67c00, // 'LMNO'
    0xfcc6c6c6fcc0c000, 0x7cc6c6c6c6cc7600, 0xfcc6c6fcccc6c600, 0x7ec0c07c0606fc00, // 'PQRS'
    0xfe18181818181800, 0xc6c6c6c6c6c67c00, 0xc6c6c6c66c6c1800, 0xc6c6c6c6d6eec600, // 'TUVW'
    0xc6c66c186cc6c600, 0xc6c66c1818181800, 0xfe060c1860c0fe00, 0x1c18181818181c00, // 'XYZ['
    0xc06060180c0c0600, 0x7018181818187000, 0x186cc60000000000, 0x00000000000000fe, // '\]^_'
    0x6018000000000000, 0x00007ec6c6ce7600, 0xc0c0fcc6c6c6fc00, 0x00007ec0c0c07e00, // '`abc'
    0x06067ec6c6c67e00, 0x00007cc6fec07e00, 0x1e60fc6060606000, 0x00007ec6c67e067c, // 'defg'
    0xc0c0fcc6c6c6c600, 0x1800701818187c00, 0x0c001c0c0c0c0c70, 0xc0c0c6ccf0ccc600, // 'hijk'
    0x7018181818180e00, 0x0000fcd6d6d6d600, 0x0000fcc6c6c6c600, 0x00007cc6c6c67c00, // 'lmno'
    0x0000fcc6c6fcc0c0, 0x00007ec6c67e0606, 0x0000dee0c0c0c000, 0x00007ec07c06fc00, // 'pqrs'
    0x6060fc6060601e00, 0x0000c6c6c6c67e00, 0x0000c6c66c6c1800, 0x0000c6d6d6d66c00, // 'tuvw'
    0x0000c66c186cc600, 0x0000c6c6c67e067c, 0x0000fe0c1860fe00, 0x0e1818e018180e00, // 'xyz{'
    0x1818181818181818, 0xe018180e1818e000, 0x000060d60c000000, // '|}~'
};
// clang-format on

} // namespace

uint64_t glyphOf(uint8_t code) {
    const unsigned index = (code & 0x7fU) - ' ';
    return index < std::size(kGlyphs) ? kGlyphs[index] : 0;
}

} // namespace tonebench::de1soc
