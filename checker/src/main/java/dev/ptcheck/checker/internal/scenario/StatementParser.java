package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.allocator.Tunable;
import dev.ptcheck.allocator.internal.inspect.Fact;
import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.machine.internal.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads one statement. */
final class StatementParser {
  /** A thread, or a variable as it is assigned. */
  static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

  private static final Pattern VARIABLE = Pattern.compile("([A-Za-z_]\\w*\\.)?[A-Za-z_]\\w*");
  private static final Set<String> RELATIONS = Set.of("==", "!=", "<", "<=", ">", ">=");

  private final Tokens tokens;
  private final int line;
  private final long wordMax;

  StatementParser(String source, int line, String text, int wordBytes) {
    this.line = line;
    tokens = new Tokens(source, line, text);
    wordMax = Words.mask(wordBytes);
  }

  /** The statement. Its thread is empty if the line names none. */
  Statement parse() {
    String thread = tokens.peekSecond().equals(":") ? nameBefore(":", "a thread's name") : "";
    String target = tokens.peekSecond().equals("=") ? nameBefore("=", "a variable's name") : null;
    if (target != null && isReserved(target)) {
      throw tokens.error("'" + target + "' is a reserved word, and cannot be a variable");
    }
    Op op = Op.named(tokens.peek()).orElseThrow(this::unknownStatement);
    tokens.take();
    if (op.allocates() && target == null) {
      throw tokens.error(
          op.word() + " needs a variable for its result, as in p = " + op.word() + "(...)");
    } else if (!op.allocates() && target != null) {
      throw tokens.error(op.word() + " gives no pointer to assign to " + target);
    }
    List<Operand> operands = new ArrayList<>();
    String relation = "";
    if (op == Op.ASSERT) {
      relation = comparison(operands);
    } else if (!op.isBare() || tokens.peek().equals("(")) {
      arguments(op, operands);
    }
    if (!tokens.peek().isEmpty()) {
      throw tokens.expected("the end of the line");
    }
    return new Statement(line, thread, target, op, List.copyOf(operands), relation);
  }

  private ScenarioException unknownStatement() {
    return tokens.expected(
        "a statement ("
            + Arrays.stream(Op.values()).map(Op::word).collect(Collectors.joining(", "))
            + ")");
  }

  private String nameBefore(String sign, String what) {
    if (!NAME.matcher(tokens.peek()).matches()) {
      throw tokens.expected(what);
    }
    String name = tokens.take();
    tokens.expect(sign);
    return name;
  }

  private static boolean isReserved(String name) {
    return name.equals("NULL") || Fact.named(name).isPresent();
  }

  private void arguments(Op op, List<Operand> operands) {
    tokens.expect("(");
    int count = op.parameters().size();
    for (Op.Parameter parameter : op.parameters()) {
      if (!operands.isEmpty() && !tokens.accept(",")) {
        throw tokens.expected("',' because " + op.word() + " takes " + count + " arguments");
      }
      operands.add(operand(parameter));
    }
    if (!tokens.accept(")")) {
      throw tokens.expected(
          "')' because "
              + op.word()
              + " takes "
              + count
              + (count == 1 ? " argument" : " arguments"));
    }
  }

  private String comparison(List<Operand> operands) {
    boolean parenthesised = tokens.accept("(");
    operands.add(operand(Op.Parameter.TERM));
    if (!RELATIONS.contains(tokens.peek())) {
      throw tokens.expected("one of == != < <= > >=");
    }
    String relation = tokens.take();
    operands.add(operand(Op.Parameter.TERM));
    if (parenthesised) {
      tokens.expect(")");
    }
    return relation;
  }

  private Operand operand(Op.Parameter parameter) {
    String next = tokens.peek();
    return switch (parameter) {
      case NUMBER -> unsigned(parameter);
      case SIGNED -> signed(wordMax >>> 1, parameter);
      case INT -> signed(Integer.MAX_VALUE, parameter);
      case POINTER -> pointer(parameter);
      case VALUE -> tokens.atNumber() ? unsigned(parameter) : pointer(parameter);
      case VARIABLE -> new Operand(Operand.Form.VARIABLE, variable(parameter), 0);
      case TUNABLE ->
          keyword(
              Arrays.stream(Tunable.values()).anyMatch(tunable -> tunable.name().equals(next)),
              parameter);
      case RESOURCE -> keyword(next.matches("sbrk|mmap"), parameter);
      case LOCK -> keyword(next.matches("arena(0|[1-9][0-9]*)|(free_)?list_lock"), parameter);
      case TERM -> {
        if (Fact.named(next).isPresent()) {
          yield new Operand(Operand.Form.FACT, tokens.take(), 0);
        }
        yield tokens.atNumber() ? unsigned(parameter) : pointer(parameter);
      }
    };
  }

  private Operand keyword(boolean matches, Op.Parameter parameter) {
    if (!matches) {
      throw tokens.expected(parameter.expectation);
    }
    return new Operand(Operand.Form.KEYWORD, tokens.take(), 0);
  }

  private Operand unsigned(Op.Parameter parameter) {
    return new Operand(Operand.Form.UNSIGNED, "", tokens.number(wordMax, parameter.expectation));
  }

  private Operand signed(long max, Op.Parameter parameter) {
    long value =
        tokens.accept("-")
            ? -tokens.number(max + 1, parameter.expectation)
            : tokens.number(max, parameter.expectation);
    return new Operand(Operand.Form.SIGNED, "", value);
  }

  private Operand pointer(Op.Parameter parameter) {
    if (tokens.accept("NULL")) {
      return new Operand(Operand.Form.NULL_POINTER, "", 0);
    }
    String variable = variable(parameter);
    boolean hasOffset = tokens.accept("+") || tokens.peek().equals("-");
    return new Operand(
        Operand.Form.VARIABLE,
        variable,
        hasOffset ? signed(wordMax >>> 1, Op.Parameter.SIGNED).number() : 0);
  }

  private String variable(Op.Parameter parameter) {
    if (!VARIABLE.matcher(tokens.peek()).matches() || isReserved(tokens.peek())) {
      throw tokens.expected(parameter.expectation);
    }
    return tokens.take();
  }
}
