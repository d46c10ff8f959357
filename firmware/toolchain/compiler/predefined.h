#pragma once

namespace tonebench::compiler {

/// The macros of avr32-gcc for the AP7000, and its built-in functions as inline assembly.
constexpr const char* kPredefined = R"c(
#define __AVR32__ 1
#define __avr32__ 1
#define __AVR32_AP__ 1
#define __AVR32_AVR32B__ 1
#define __AVR32_ELF__ 1
#define __AVR32_HAS_BRANCH_PRED__ 1
#define __AVR32_HAS_DSP__ 1
#define __AVR32_HAS_SIMD__ 1
#define __AVR32_HAS_UNALIGNED_WORD__ 1
#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 1

#define __avr32_do(text, ...) \
    __extension__({ __asm__ __volatile__(text : : __VA_ARGS__ : "memory"); })
#define __avr32_get(text, ...) \
    __extension__({ int __got; __asm__ __volatile__(text : "=r"(__got) : __VA_ARGS__); __got; })
#define __avr32_make(type, text, x, y) __extension__({ \
    type __made; __asm__(text : "=r"(__made) : "r"((int)(x)), "r"((int)(y))); __made; })
#define __avr32_change(type, text, start, ...) __extension__({ \
    type __changed; __asm__(text : "=r"(__changed) : "0"((type)(start)), __VA_ARGS__); __changed; })
#define __avr32_saturate(name, x, shift, bits) \
    __avr32_change(int, name " %0 >> %2, %3", x, "n"(shift), "n"(bits))
#define __avr32_accumulate(type, text, sum, x, y) \
    __avr32_change(type, text, sum, "r"((int)(x)), "r"((int)(y)))

#define __builtin_mfsr(address) __avr32_get("mfsr %0, %1", "n"(address))
#define __builtin_mfdr(address) __avr32_get("mfdr %0, %1", "n"(address))
#define __builtin_mtsr(address, x) __avr32_do("mtsr %0, %1", "n"(address), "r"((int)(x)))
#define __builtin_mtdr(address, x) __avr32_do("mtdr %0, %1", "n"(address), "r"((int)(x)))
#define __builtin_mustr() __avr32_get("mustr %0", "n"(0))
#define __builtin_musfr(x) __avr32_do("musfr %0", "r"((int)(x)))
#define __builtin_ssrf(bit) __avr32_do("ssrf %0", "n"(bit))
#define __builtin_csrf(bit) __avr32_do("csrf %0", "n"(bit))
#define __builtin_sleep(mode) __avr32_do("sleep %0", "n"(mode))
#define __builtin_sync(mode) __avr32_do("sync %0", "n"(mode))
#define __builtin_cache(line, operation) __avr32_do("cache %0[0], %1", "r"(line), "n"(operation))
#define __builtin_tlbr() __avr32_do("tlbr", "n"(0))
#define __builtin_tlbs() __avr32_do("tlbs", "n"(0))
#define __builtin_tlbw() __avr32_do("tlbw", "n"(0))
#define __builtin_breakpoint() __avr32_do("breakpoint", "n"(0))
#define __builtin_xchg(word, x) __extension__({ int __old; __asm__ __volatile__( \
    "xchg %0, %1, %2" : "=&r"(__old) : "r"(word), "r"((int)(x)) : "memory"); __old; })
#define __builtin_bswap_16(x) ((short)__builtin_bswap16(x))
#define __builtin_bswap_32(x) ((int)__builtin_bswap32(x))

#define __builtin_sats(x, shift, bits) __avr32_saturate("sats", x, shift, bits)
#define __builtin_satu(x, shift, bits) __avr32_saturate("satu", x, shift, bits)
#define __builtin_satrnds(x, shift, bits) __avr32_saturate("satrnds", x, shift, bits)
#define __builtin_satrndu(x, shift, bits) __avr32_saturate("satrndu", x, shift, bits)
#define __builtin_satadd_h(x, y) __avr32_make(short, "satadd.h %0, %1, %2", x, y)
#define __builtin_satsub_h(x, y) __avr32_make(short, "satsub.h %0, %1, %2", x, y)
#define __builtin_satadd_w(x, y) __avr32_make(int, "satadd.w %0, %1, %2", x, y)
#define __builtin_satsub_w(x, y) __avr32_make(int, "satsub.w %0, %1, %2", x, y)
#define __builtin_mulsathh_h(x, y) __avr32_make(short, "mulsathh.h %0, %1:b, %2:b", x, y)
#define __builtin_mulsathh_w(x, y) __avr32_make(int, "mulsathh.w %0, %1:b, %2:b", x, y)
#define __builtin_mulsatrndhh_h(x, y) __avr32_make(short, "mulsatrndhh.h %0, %1:b, %2:b", x, y)
#define __builtin_mulsatrndwh_w(x, y) __avr32_make(int, "mulsatrndwh.w %0, %1, %2:b", x, y)
#define __builtin_mulsatwh_w(x, y) __avr32_make(int, "mulsatwh.w %0, %1, %2:b", x, y)
#define __builtin_mulwh_d(x, y) __avr32_make(long long, "mulwh.d %0, %1, %2:b", x, y)
#define __builtin_mulnwh_d(x, y) __avr32_make(long long, "mulnwh.d %0, %1, %2:b", x, y)
#define __builtin_macsathh_w(sum, x, y) \
    __avr32_accumulate(int, "macsathh.w %0, %2:b, %3:b", sum, x, y)
#define __builtin_macwh_d(sum, x, y) \
    __avr32_accumulate(long long, "macwh.d %0, %2, %3:b", sum, x, y)
#define __builtin_machh_d(sum, x, y) \
    __avr32_accumulate(long long, "machh.d %0, %2:b, %3:b", sum, x, y)
)c";

} // namespace tonebench::compiler
