// The AVR32 AP core as the code generator sees it: registers, instructions and the patterns that
// select them. The assembler knows the encodings, and picks the shortest.
//
// Nearly every instruction writes the flags, so they are not a register here. Whatever reads them
// carries its own comparison until finishing.cpp takes the two apart.

include "llvm/Target/Target.td"

// Registers

let Namespace = "Avr32" in {
  def low : SubRegIndex<32>;
  def high : SubRegIndex<32, 32>;

  class Word<int number, string name> : Register<name>, DwarfRegNum<[number]> {
    let HWEncoding = number;
  }
  foreach n = 0...12 in
    def R#n : Word<n, "r"#n>;
  def SP : Word<13, "sp">;
  def LR : Word<14, "lr">;

  let SubRegIndices = [low, high], CoveredBySubRegs = 1 in
  foreach n = [0, 2, 4, 6, 8, 10] in
    def D#n : RegisterWithSubRegs<"r"#n, [!cast<Register>("R"#n), !cast<Register>("R"#!add(n, 1))]>;
}

def GPR : RegisterClass<"Avr32", [i32], 32,
                        (add (sequence "R%u", 8, 12), LR, (sequence "R%u", 7, 0), SP)>;
def Pair : RegisterClass<"Avr32", [untyped], 32, (add D8, D10, D6, D4, D2, D0)> {
  let Size = 64;
}

def Ordinary : CalleeSavedRegs<(add (sequence "R%u", 0, 7), LR)>;
// What an interrupt handler saves, by how many registers its level shadows.
def NoneShadowed : CalleeSavedRegs<(add (sequence "R%u", 0, 12), LR)>;
def HalfShadowed : CalleeSavedRegs<(sequence "R%u", 0, 7)>;
def Nothing : CalleeSavedRegs<(add)>;

// Operands

// A register, a constant or a symbol.
def Value : Operand<i32>;
def Label : Operand<OtherVT>;
class Printed<string method> : Operand<i32> { let PrintMethod = method; }
def Negated : Printed<"printNegated">;
def LowHalf : Printed<"printLowHalf">;
def HighHalf : Printed<"printHighHalf">;
def Code : Printed<"printCondition">;
def List : Printed<"printList">;
def Memory : Printed<"printMemory"> { let MIOperandInfo = (ops GPR, Value, i32imm); }
// See Comparison in target.h.
def Comparison : Operand<i32> { let MIOperandInfo = (ops i32imm, i32imm, GPR, Value, Value, Value); }

def address : ComplexPattern<i32, 3, "selectAddress">;
def half : ComplexPattern<i32, 1, "selectHalf">;

class Constant<code test, SDNodeXForm change = NOOP_SDNodeXForm> : ImmLeaf<i32, test, change>;
class Change<code value> : SDNodeXForm<imm, [{
  const uint32_t k = N->getZExtValue();
  return CurDAG->getTargetConstant(}] # value # [{, SDLoc(N), MVT::i32);}]>;
def firstOne : Change<"llvm::countr_zero(k)">;
def firstZero : Change<"llvm::countr_one(k)">;

def scale : Constant<"return isUInt<2>(Imm);">;
def signed8 : Constant<"return isInt<8>(Imm);">;
def signed21 : Constant<"return isInt<21>(Imm);">;
def negated16 : Constant<"return isInt<16>(-Imm);">;
def negated21 : Constant<"return isInt<21>(-Imm);">;
def highZeros : Constant<"return isUInt<16>(Imm);">;
def lowZeros : Constant<"return (Imm & 0xffff) == 0;">;
def highOnes : Constant<"return isUInt<16>(~Imm);">;
def lowOnes : Constant<"return (Imm & 0xffff) == 0xffff;">;
def oneBit : Constant<"return isPowerOf2_32(Imm);", firstOne>;
def allButOneBit : Constant<"return isPowerOf2_32(~Imm);", firstZero>;
def lowMask : Constant<"return isMask_32(Imm) && Imm != -1;", firstZero>;

// Instructions

// See Traits in target.h.
class Op<dag outs, dag ins, string text, list<dag> pattern = []> : Instruction {
  let Namespace = "Avr32";
  let OutOperandList = outs;
  let InOperandList = ins;
  let AsmString = text;
  let Pattern = pattern;
  let Size = 4;
  let hasSideEffects = 0;

  bits<3> Unit = 0;
  bit KeepsFlags = 0;
  bit TestsResult = 0;
  let TSFlags{2...0} = Unit;
  let TSFlags{3} = KeepsFlags;
  let TSFlags{4} = TestsResult;
}
defvar loadWord = 1;
defvar loadNarrow = 2;
defvar multiplyHalf = 3;
defvar multiplyWord = 4;
defvar multiplyDouble = 5;
defvar divide = 6;

class Binary<string name, SDPatternOperator node>
    : Op<(outs GPR:$d), (ins GPR:$x, GPR:$y), name # "\t$d, $x, $y",
         [(set GPR:$d, (node GPR:$x, GPR:$y))]>;
class Shifted<string name, SDNode node, string arrows, SDNode shift, SDPatternOperator amount = imm>
    : Op<(outs GPR:$d), (ins GPR:$x, GPR:$y, i32imm:$k), name # "\t$d, $x, $y " # arrows # " $k",
         [(set GPR:$d, (node GPR:$x, (shift GPR:$y, (i32 amount:$k))))]>;
class WithConstant<string name, dag result, Operand kind = i32imm>
    : Op<(outs GPR:$d), (ins GPR:$x, kind:$k), name # "\t$d, $x, $k", [(set GPR:$d, result)]>;
let Constraints = "$d = $x" in {
  class InPlace<string name, dag result>
      : Op<(outs GPR:$d), (ins GPR:$x), name # "\t$d", [(set GPR:$d, result)]>;
  class InPlaceWith<string name, SDNode node, ImmLeaf range, Operand kind, string suffix = "">
      : Op<(outs GPR:$d), (ins GPR:$x, kind:$k), name # "\t$d, $k" # suffix,
           [(set GPR:$d, (node GPR:$x, range:$k))]>;
}

let TestsResult = 1 in {
  let isCommutable = 1 in {
    def ADD : Binary<"add", add>;
    def AND : Binary<"and", and>;
    def OR : Binary<"or", or>;
    def EOR : Binary<"eor", xor>;
  }
  def SUB : Binary<"sub", sub>;
  def LSL : Binary<"lsl", shl>;
  def LSR : Binary<"lsr", srl>;
  def ASR : Binary<"asr", sra>;

  def ADDleft : Shifted<"add", add, "<<", shl, scale>;
  def SUBleft : Shifted<"sub", sub, "<<", shl, scale>;
  def ANDleft : Shifted<"and", and, "<<", shl>;
  def ANDright : Shifted<"and", and, ">>", srl>;
  def ORleft : Shifted<"or", or, "<<", shl>;
  def ORright : Shifted<"or", or, ">>", srl>;
  def EORleft : Shifted<"eor", xor, "<<", shl>;
  def EORright : Shifted<"eor", xor, ">>", srl>;

  let AddedComplexity = 1, isReMaterializable = 1, isAsCheapAsAMove = 1 in
  def ADDk : WithConstant<"sub", (add GPR:$x, negated16:$k), Negated>;
  def ADDlong : InPlaceWith<"sub", add, negated21, Negated>;
  def RSUBk : WithConstant<"rsub", (sub signed8:$k, GPR:$x)>;
  def LSLk : WithConstant<"lsl", (shl GPR:$x, (i32 imm:$k))>;
  def LSRk : WithConstant<"lsr", (srl GPR:$x, (i32 imm:$k))>;
  def ASRk : WithConstant<"asr", (sra GPR:$x, (i32 imm:$k))>;

  def ANDL : InPlaceWith<"andl", and, highOnes, LowHalf>;
  def ANDH : InPlaceWith<"andh", and, lowOnes, HighHalf>;
  def ANDLonly : InPlaceWith<"andl", and, highZeros, LowHalf, ", COH">;
  def ANDHonly : InPlaceWith<"andh", and, lowZeros, HighHalf, ", COH">;
  def ORL : InPlaceWith<"orl", or, highZeros, LowHalf>;
  def ORH : InPlaceWith<"orh", or, lowZeros, HighHalf>;
  def EORL : InPlaceWith<"eorl", xor, highZeros, LowHalf>;
  def EORH : InPlaceWith<"eorh", xor, lowZeros, HighHalf>;
  def COM : InPlace<"com", (not GPR:$x)>;
  let Constraints = "$d = $x" in
  def ANDN : Op<(outs GPR:$d), (ins GPR:$x, GPR:$y), "andn\t$d, $y",
                [(set GPR:$d, (and GPR:$x, (not GPR:$y)))]>;

  def BFEXTU : Op<(outs GPR:$d), (ins GPR:$x, i32imm:$p, i32imm:$w), "bfextu\t$d, $x, $p, $w">;
  def BFEXTS : Op<(outs GPR:$d), (ins GPR:$x, i32imm:$p, i32imm:$w), "bfexts\t$d, $x, $p, $w">;
}

let Constraints = "$d = $x" in {
  def BFINS : Op<(outs GPR:$d), (ins GPR:$x, GPR:$y, i32imm:$p, i32imm:$w),
                 "bfins\t$d, $y, $p, $w">;
  def SBR : Op<(outs GPR:$d), (ins GPR:$x, i32imm:$k), "sbr\t$d, $k">;
  def CBR : Op<(outs GPR:$d), (ins GPR:$x, i32imm:$k), "cbr\t$d, $k">;
}
def ABS : InPlace<"abs", (abs GPR:$x)>;
def BREV : InPlace<"brev", (bitreverse GPR:$x)>;
def SWAPB : InPlace<"swap.b", (bswap GPR:$x)>;
def CLZ : Op<(outs GPR:$d), (ins GPR:$x), "clz\t$d, $x", [(set GPR:$d, (ctlz GPR:$x))]>;
let isCommutable = 1, KeepsFlags = 1 in {
  def MIN : Binary<"min", smin>;
  def MAX : Binary<"max", smax>;
}

let AddedComplexity = 2 in {
  def : Pat<(or GPR:$x, oneBit:$k), (SBR GPR:$x, oneBit:$k)>;
  def : Pat<(and GPR:$x, allButOneBit:$k), (CBR GPR:$x, allButOneBit:$k)>;
}
let AddedComplexity = 1 in
def : Pat<(and GPR:$x, lowMask:$k), (BFEXTU GPR:$x, 0, lowMask:$k)>;
def : Pat<(sext_inreg GPR:$x, i1), (BFEXTS GPR:$x, 0, 1)>;
def : Pat<(sext_inreg GPR:$x, i8), (BFEXTS GPR:$x, 0, 8)>;
def : Pat<(sext_inreg GPR:$x, i16), (BFEXTS GPR:$x, 0, 16)>;
def : Pat<(cttz GPR:$x), (CLZ (BREV GPR:$x))>;

// The low word is written while the high ones are still to be read.
class WithCarry<string first, string second>
    : Op<(outs GPR:$lo, GPR:$hi), (ins GPR:$xl, GPR:$xh, GPR:$yl, GPR:$yh),
         first # "\t$lo, $yl\n\t" # second # "\t$hi, $xh, $yh"> {
  let Constraints = "@earlyclobber $lo, $lo = $xl";
  let Size = 6;
}
def ADD64 : WithCarry<"add", "adc">;
def SUB64 : WithCarry<"sub", "sbc">;

// Multiplication and division

class ToPair<string name> : Op<(outs Pair:$d), (ins GPR:$x, GPR:$y), name # "\t$d, $x, $y">;
class Accumulate<string name, RegisterClass kind, list<dag> pattern = []>
    : Op<(outs kind:$d), (ins kind:$a, GPR:$x, GPR:$y), name # "\t$d, $x, $y", pattern> {
  let Constraints = "$d = $a";
}
let KeepsFlags = 1 in {
  let Unit = multiplyHalf in
  def MULHH : Op<(outs GPR:$d), (ins GPR:$x, GPR:$y), "mulhh.w\t$d, $x:b, $y:b">;
  let Unit = multiplyWord in {
    let isCommutable = 1 in
    def MUL : Binary<"mul", mul>;
    def MULk : WithConstant<"mul", (mul GPR:$x, signed8:$k)>;
    def MAC : Accumulate<"mac", GPR, [(set GPR:$d, (add GPR:$a, (mul GPR:$x, GPR:$y)))]>;
  }
  let Unit = multiplyDouble in {
    def MULSD : ToPair<"muls.d">;
    def MULUD : ToPair<"mulu.d">;
    def MACSD : Accumulate<"macs.d", Pair>;
    def MACUD : Accumulate<"macu.d", Pair>;
  }
  let Unit = divide in {
    def DIVS : ToPair<"divs">;
    def DIVU : ToPair<"divu">;
  }
}
def : Pat<(mul half:$x, half:$y), (MULHH GPR:$x, GPR:$y)>;

// Moves

let KeepsFlags = 1, isMoveReg = 1 in
def MOV : Op<(outs GPR:$d), (ins GPR:$x), "mov\t$d, $x">;
let isReMaterializable = 1 in {
  let KeepsFlags = 1, isAsCheapAsAMove = 1, isMoveImm = 1 in
  def MOVk : Op<(outs GPR:$d), (ins i32imm:$k), "mov\t$d, $k", [(set GPR:$d, signed21:$k)]>;
  let Size = 8 in {
    def MOVlong : Op<(outs GPR:$d), (ins LowHalf:$lo, HighHalf:$hi), "mov\t$d, $lo\n\torh\t$d, $hi">;
    let Unit = loadWord in
    def LDA : Op<(outs GPR:$d), (ins Value:$k), "lda.w\t$d, $k">;
  }
}

def : Pat<(i32 imm:$k), (MOVlong imm:$k, imm:$k)>;

// Memory

multiclass Load<string name, PatFrag node> {
  def "" : Op<(outs GPR:$d), (ins Memory:$m), name # "\t$d, $m", [(set GPR:$d, (node address:$m))]>;
  let Constraints = "$p = $next" in {
    def up : Op<(outs GPR:$d, GPR:$next), (ins GPR:$p), name # "\t$d, ${p}++">;
    def down : Op<(outs GPR:$d, GPR:$next), (ins GPR:$p), name # "\t$d, --$p">;
  }
}
multiclass Store<string name, PatFrag node, PatFrag after, PatFrag before, int size> {
  def "" : Op<(outs), (ins GPR:$x, Memory:$m), name # "\t$m, $x", [(node GPR:$x, address:$m)]>;
  let Constraints = "@earlyclobber $next, $p = $next" in {
    def up : Op<(outs GPR:$next), (ins GPR:$x, GPR:$p), name # "\t${p}++, $x",
                [(set GPR:$next, (after GPR:$x, GPR:$p, (i32 size)))]>;
    def down : Op<(outs GPR:$next), (ins GPR:$x, GPR:$p), name # "\t--$p, $x",
                  [(set GPR:$next, (before GPR:$x, GPR:$p, (i32 size)))]>;
  }
}
let KeepsFlags = 1, mayLoad = 1 in {
  let Unit = loadWord in {
    defm LDW : Load<"ld.w", load>;
    def LDD : Op<(outs Pair:$d), (ins Memory:$m), "ld.d\t$d, $m">;
  }
  let Unit = loadNarrow in {
    defm LDUB : Load<"ld.ub", zextloadi8>;
    defm LDUH : Load<"ld.uh", zextloadi16>;
    defm LDSH : Load<"ld.sh", sextloadi16>;
    def LDSB : Op<(outs GPR:$d), (ins Memory:$m), "ld.sb\t$d, $m",
                  [(set GPR:$d, (sextloadi8 address:$m))]>;
  }
}
def : Pat<(extloadi8 address:$m), (LDUB address:$m)>;
def : Pat<(extloadi16 address:$m), (LDUH address:$m)>;
let KeepsFlags = 1, mayStore = 1 in {
  defm STW : Store<"st.w", store, post_store, pre_store, 4>;
  defm STH : Store<"st.h", truncstorei16, post_truncsti16, pre_truncsti16, 2>;
  defm STB : Store<"st.b", truncstorei8, post_truncsti8, pre_truncsti8, 1>;
  def STD : Op<(outs), (ins Pair:$x, Memory:$m), "st.d\t$m, $x">;
}

// Copies a large argument to the stack, where memcpy cannot be called.
let mayLoad = 1, mayStore = 1, Size = 12,
    Constraints = "@earlyclobber $n,@earlyclobber $word,$n = $size" in
def COPYWORDS : Op<(outs GPR:$n, GPR:$word), (ins GPR:$size, GPR:$to, GPR:$from),
                   "9999:\tsub\t$n, 4\n\tld.w\t$word, $from[$n]\n\tst.w\t$to[$n], $word\n\tbrne\t9999b">;

let Defs = [SP], Uses = [SP], hasSideEffects = 1 in {
  let mayStore = 1 in {
    def PUSHM : Op<(outs), (ins List:$list), "pushm\t$list">;
    def STM : Op<(outs), (ins List:$list), "stm\t--sp, $list">;
  }
  let mayLoad = 1 in {
    def POPM : Op<(outs), (ins List:$list), "popm\t$list">;
    def POPMresult : Op<(outs), (ins List:$list, i32imm:$k), "popm\t$list, r12=$k">;
    def LDM : Op<(outs), (ins List:$list), "ldm\tsp++, $list">;
    def LDMresult : Op<(outs), (ins List:$list, i32imm:$k), "ldm\tsp++, $list, r12=$k">;
  }
}

// Conditions: first with their comparison, then taken apart

let isPseudo = 1, Size = 12 in {
  def SET_IF : Op<(outs GPR:$d), (ins Comparison:$c), "">;
  let Constraints = "$d = $x" in {
    let isCommutable = 1 in
    def MOVE_IF : Op<(outs GPR:$d), (ins GPR:$x, Value:$y, Comparison:$c), "">;
    def ADD_IF : Op<(outs GPR:$d), (ins GPR:$x, i32imm:$k, Comparison:$c), "">;
  }
  let isBranch = 1, isTerminator = 1 in
  def BRANCH_IF : Op<(outs), (ins Label:$to, Comparison:$c), "">;
}

def CP : Op<(outs), (ins GPR:$x, Value:$y), "cp.w\t$x, $y">;
def CPC : Op<(outs), (ins GPR:$x, GPR:$y), "cpc\t$x, $y">;
def CPCzero : Op<(outs), (ins GPR:$x), "cpc\t$x">;
def TST : Op<(outs), (ins GPR:$x, GPR:$y), "tst\t$x, $y">;
def BLD : Op<(outs), (ins GPR:$x, i32imm:$k), "bld\t$x, $k">;
let KeepsFlags = 1 in {
  def SRcond : Op<(outs GPR:$d), (ins Code:$c), "sr$c\t$d">;
  def MOVcond : Op<(outs GPR:$d), (ins Value:$y, Code:$c), "mov$c\t$d, $y">;
  def ADDcond : Op<(outs GPR:$d), (ins Negated:$k, Code:$c), "sub$c\t$d, $k">;
  let isTerminator = 1 in {
    let isBranch = 1 in
    def BRcond : Op<(outs), (ins Label:$to, Code:$c), "br$c\t$to">;
    def RETcond : Op<(outs), (ins Value:$x, Code:$c), "ret$c\t$x">;
  }
}

// Flow of control

class Flow<string name, int operands, list<SDNodeProperty> more = []>
    : SDNode<"Avr32Node::" # name, SDTypeProfile<0, operands, []>,
             !listconcat([SDNPHasChain, SDNPOptInGlue, SDNPVariadic], more)>;
def call : Flow<"call", 1, [SDNPOutGlue]>;
def tailCall : Flow<"tailCall", 1>;
def leave : Flow<"leave", 0>;
def leaveInterrupt : Flow<"leaveInterrupt", 0>;
def TwoSizes : SDTypeProfile<0, 2, [SDTCisVT<0, i32>, SDTCisVT<1, i32>]>;
def callStart : SDNode<"ISD::CALLSEQ_START", TwoSizes, [SDNPHasChain, SDNPOutGlue]>;
def callEnd : SDNode<"ISD::CALLSEQ_END", TwoSizes, [SDNPHasChain, SDNPOptInGlue, SDNPOutGlue]>;

let isTerminator = 1, isBarrier = 1 in {
  let isBranch = 1 in {
    let KeepsFlags = 1 in
    def RJMP : Op<(outs), (ins Label:$to), "rjmp\t$to", [(br bb:$to)]>;
    let isIndirectBranch = 1 in
    def JUMP : Op<(outs), (ins GPR:$x), "mov\tpc, $x", [(brind GPR:$x)]>;
  }
  let isReturn = 1 in {
    def RET : Op<(outs), (ins), "retal\tr12", [(leave)]>;
    def RETE : Op<(outs), (ins), "rete", [(leaveInterrupt)]>;
    let isCall = 1, Uses = [SP] in
    def TAILCALL : Op<(outs), (ins Value:$to), "bral\t$to">;
  }
}
let isCall = 1, Defs = [LR], Uses = [SP] in {
  def RCALL : Op<(outs), (ins Value:$to), "rcall\t$to">;
  def ICALL : Op<(outs), (ins GPR:$x), "icall\t$x", [(call GPR:$x)]>;
}
foreach symbol = [tglobaladdr, texternalsym] in {
  def : Pat<(call (i32 symbol:$to)), (RCALL symbol:$to)>;
  def : Pat<(tailCall (i32 symbol:$to)), (TAILCALL symbol:$to)>;
}
let hasSideEffects = 1 in {
  let isPseudo = 1, Defs = [SP], Uses = [SP] in {
    def CALL_START : Op<(outs), (ins i32imm:$a, i32imm:$b), "", [(callStart timm:$a, timm:$b)]>;
    def CALL_END : Op<(outs), (ins i32imm:$a, i32imm:$b), "", [(callEnd timm:$a, timm:$b)]>;
  }
  // Not an instruction, so it raises the illegal-opcode exception.
  def TRAP : Op<(outs), (ins), ".short\t0x5df0", [(trap)]>;
}

// Two-byte spellings, for when the result replaces an operand

foreach op = [["add", "ADD"], ["and", "AND"], ["or", "OR"], ["eor", "EOR"], ["mul", "MUL"]] in {
  def : InstAlias<op[0] # "\t$d, $y", (!cast<Op>(op[1]) GPR:$d, GPR:$d, GPR:$y)>;
  def : InstAlias<op[0] # "\t$d, $x", (!cast<Op>(op[1]) GPR:$d, GPR:$x, GPR:$d)>;
}
def : InstAlias<"sub\t$d, $y", (SUB GPR:$d, GPR:$d, GPR:$y)>;
def : InstAlias<"rsub\t$d, $x", (SUB GPR:$d, GPR:$x, GPR:$d)>;
def : InstAlias<"sub\t$d, $k", (ADDk GPR:$d, GPR:$d, Negated:$k)>;
def : InstAlias<"neg\t$d", (RSUBk GPR:$d, GPR:$d, 0)>;
def : InstAlias<"lsl\t$d, $k", (LSLk GPR:$d, GPR:$d, i32imm:$k)>;
def : InstAlias<"lsr\t$d, $k", (LSRk GPR:$d, GPR:$d, i32imm:$k)>;
def : InstAlias<"asr\t$d, $k", (ASRk GPR:$d, GPR:$d, i32imm:$k)>;
def : InstAlias<"castu.b\t$d", (BFEXTU GPR:$d, GPR:$d, 0, 8)>;
def : InstAlias<"castu.h\t$d", (BFEXTU GPR:$d, GPR:$d, 0, 16)>;
def : InstAlias<"casts.b\t$d", (BFEXTS GPR:$d, GPR:$d, 0, 8)>;
def : InstAlias<"casts.h\t$d", (BFEXTS GPR:$d, GPR:$d, 0, 16)>;

// One instruction a cycle, in order. The latencies come from the simulator's own table.
def Pipeline : SchedMachineModel {
  let IssueWidth = 1;
  let MicroOpBufferSize = 0;
  let LoadLatency = 2;
  let PostRAScheduler = 1;
  let CompleteModel = 0;
}
def : ProcessorModel<"ap", Pipeline, []>;

def Avr32Instructions : InstrInfo;
def Avr32 : Target { let InstructionSet = Avr32Instructions; }
