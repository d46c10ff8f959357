#pragma once

#include "sim/cpu/arm/common/emitter.h"

/// What each instruction does, given operands that a table has decoded.
namespace tonebench::arm {

// arithmetic.cpp

enum class Alu : uint8_t { And, Bic, Orr, Orn, Eor, Mov, Mvn, Add, Adc, Sub, Sbc, Rsb, Rsc };
enum class Shift : uint8_t { Lsl, Lsr, Asr, Ror, Rrx };

/// The second operand of data processing, on its way to the shifter.
struct Shifted {
    Value value;
    Shift shift = Shift::Lsl;
    Value amount = 0; ///< From 0 to 255.
};

/// Decodes the five-bit amount, in which 0 stands for 32 or for RRX.
Shifted shiftedBy(Value value, Shift shift, uint32_t encodedAmount);
Value valueOf(Emitter& e, const Shifted& operand);
/// Sets neither a register nor the flags.
Value aluResult(Emitter& e, Alu operation, Reg n, const Shifted& operand);
/// With kNoReg for `d`, it only sets the flags.
void alu(Emitter& e, Alu operation, bool setFlags, Reg d, Reg n, const Shifted& operand);

enum class Reversal : uint8_t { Bytes, BytesInHalves, Bits, SignedHalf };
enum class Extension : uint8_t { Half, BytePair, Byte };

void reverse(Emitter& e, Reversal reversal, Reg d, Reg m);
/// Adds `n` unless it is PC. `rotation` is in bytes.
void extend(Emitter& e, Extension extension, bool isUnsigned, Reg n, Reg d, unsigned rotation,
            Reg m);
void extractField(Emitter& e, bool isUnsigned, Reg n, unsigned lowest, Reg d,
                  unsigned widthLessOne);
/// Clears the field if `n` is PC.
void insertField(Emitter& e, Reg n, unsigned lowest, Reg d, unsigned highest);
/// Accumulates unless `a` is PC.
void multiply(Emitter& e, Reg n, Reg a, Reg d, bool subtract, Reg m, bool setFlags);
void multiplyLong(Emitter& e, bool accumulate, bool isUnsigned, Reg n, Reg low, Reg high, Reg m);
/// For the result that multiplyLong() is about to give.
void setFlagsOfLong(Emitter& e, bool accumulate, bool isUnsigned, Reg n, Reg low, Reg high, Reg m);
void divide(Emitter& e, bool isUnsigned, Reg n, Reg d, Reg m);

// tables/arm.cpp, for the system instructions that share these fields.

Alu aluOfArmOpcode(uint32_t opcode);
Shifted rotatedByte(uint32_t twelveBits);

// dsp.cpp. The multiplications accumulate unless `a` is PC.

enum class Lanes : uint8_t { Add8, Add16, AddSubtract, Subtract8 = 4, Subtract16, SubtractAdd };
enum class Excess : uint8_t { SetsGe, Saturates, Halves };

void parallel(Emitter& e, Lanes lanes, Reg n, Reg d, bool isUnsigned, Excess excess, Reg m);
void selectBytes(Emitter& e, Reg n, Reg d, Reg m);
void sumOfDifferences(Emitter& e, Reg n, Reg a, Reg d, Reg m);
void packHalves(Emitter& e, Reg n, unsigned amount, Reg d, bool topFromN, Reg m);
/// `width` is as encoded: one less than the number of bits, if signed.
void saturate(Emitter& e, bool isUnsigned, bool shiftsRight, Reg n, unsigned amount, Reg d,
              unsigned width);
void saturateHalves(Emitter& e, bool isUnsigned, Reg n, Reg d, unsigned width);
void addSaturating(Emitter& e, Reg n, Reg d, bool subtract, bool doubles, Reg m);
void multiplyHalves(Emitter& e, Reg n, Reg a, Reg d, bool topOfN, bool topOfM, Reg m);
void multiplyHalvesLong(Emitter& e, Reg n, Reg low, Reg high, bool topOfN, bool topOfM, Reg m);
void multiplyWordByHalf(Emitter& e, Reg n, Reg a, Reg d, bool topOfM, Reg m);
void multiplyDual(Emitter& e, bool subtract, Reg n, Reg a, Reg d, bool crossed, Reg m);
void multiplyDualLong(Emitter& e, bool subtract, Reg n, Reg low, Reg high, bool crossed, Reg m);
void multiplyTop(Emitter& e, bool subtract, Reg n, Reg a, Reg d, bool rounds, Reg m);
void multiplyAddAdd(Emitter& e, Reg n, Reg low, Reg high, Reg m);

// transfer.cpp

struct Address {
    Value at;
    Reg base = PC;
    std::optional<Value> newBase{};
    bool indexed = false;
};

Address offsetFrom(Emitter& e, Reg base, uint32_t offset, bool up = true);
Address indexedFrom(Emitter& e, Reg base, Reg index, unsigned shift = 0);
Address steppedFrom(Emitter& e, Reg base, Value offset, bool before, bool up, bool writeBack);
/// For `words` words upward from the base, or downward from just below it.
Address blockFrom(Emitter& e, Reg base, unsigned words, bool down, bool writeBack);

void load(Emitter& e, Reg t, const Address& address, unsigned size, bool isSigned = false);
void store(Emitter& e, Reg t, const Address& address, unsigned size);
void transfer(Emitter& e, bool loads, Reg t, const Address& address, unsigned size);
void transferPair(Emitter& e, bool loads, Reg t, Reg second, const Address& address);
/// If `oneHigher`, the words lie one further up: "increment before" and "decrement after".
void transferList(Emitter& e, bool loads, Reg base, uint32_t list, bool down, bool writeBack,
                  bool oneHigher = false);
void transferSingles(Emitter& e, bool loads, Reg first, unsigned count, const Address& address);
void loadExclusive(Emitter& e, Reg t, const Address& address, unsigned size);
void storeExclusive(Emitter& e, Reg status, Reg t, const Address& address, unsigned size);
void loadExclusivePair(Emitter& e, Reg t, Reg second, Reg base);
void storeExclusivePair(Emitter& e, Reg status, Reg t, Reg second, Reg base);
void tableBranch(Emitter& e, Reg base, bool halfwords, Reg index);
void callRegister(Emitter& e, Reg m);

// floating.cpp

Work workOf(engine::FloatOperation operation);
/// From an engine::Ordering.
void setFloatFlags(Emitter& e, Value ordering);
void floatArithmetic(Emitter& e, engine::FloatOperation operation, Reg d, Reg n, Reg m,
                     bool negate = false);
void floatMultiplyAdd(Emitter& e, bool fused, Reg d, Reg n, Reg m, bool negateSum,
                      bool negateProduct);
/// Copies the bits that `keep` has, and then inverts those of `flip`.
void floatMove(Emitter& e, Reg d, Reg m, uint32_t keep, uint32_t flip);
void floatConstant(Emitter& e, Reg d, uint32_t encoded);
/// With zero if `m` is kNoReg.
void floatCompare(Emitter& e, Reg d, bool quietNanIsInvalid, Reg m);
void floatFromInteger(Emitter& e, Reg d, bool isSigned, Reg m);
void floatToInteger(Emitter& e, Reg d, bool isSigned, bool towardZero, Reg m);
void convertFixed(Emitter& e, Reg d, bool toFixed, bool isUnsigned, bool isWord,
                  unsigned integerBits);
void convertHalf(Emitter& e, Reg d, bool toHalf, bool top, Reg m);
void moveSingle(Emitter& e, bool toCore, Reg n, Reg t);
void moveTwoSingles(Emitter& e, bool toCore, Reg second, Reg t, Reg m);
/// Reading into PC copies the flags.
void moveFpscr(Emitter& e, bool toCore, Reg t);

// doubles.cpp. Registers are doubles, by their numbers, unless they are named as singles.

void doubleArithmetic(Emitter& e, engine::FloatOperation operation, Reg d, Reg n, Reg m,
                      bool negate = false);
void doubleMultiplyAdd(Emitter& e, Reg d, Reg n, Reg m, bool negateSum, bool negateProduct);
/// As floatMove(), on the high word.
void doubleMove(Emitter& e, Reg d, Reg m, uint32_t keep, uint32_t flip);
void doubleConstant(Emitter& e, Reg d, uint32_t encoded);
/// With zero if `m` is kNoReg.
void doubleCompare(Emitter& e, Reg d, bool quietNanIsInvalid, Reg m);
void doubleFromSingle(Emitter& e, Reg d, Reg single);
void doubleToSingle(Emitter& e, Reg single, Reg m);
void doubleFromInteger(Emitter& e, Reg d, bool isSigned, Reg single);
void doubleToInteger(Emitter& e, Reg single, bool isSigned, bool towardZero, Reg m);
void convertFixedDouble(Emitter& e, Reg d, bool toFixed, bool isUnsigned, bool isWord,
                        unsigned integerBits);

} // namespace tonebench::arm
