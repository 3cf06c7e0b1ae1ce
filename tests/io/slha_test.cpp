#include "decayscan/io/slha.hpp"

#include <random>

#include "decayscan/io/text.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan {
namespace {

Input parse(const std::string& text) { return parse_slha(text, "in.slha"); }

std::map<std::string, double> numbers(const std::string& text) {
  std::map<std::string, double> values;
  for (const auto& [address, entry] : parse(text).entries) {
    if (entry.value) values[address] = *entry.value;
  }
  return values;
}

std::string wide(const std::string& latin1, int bytes, bool big_endian) {
  std::string text;
  const std::string padding(bytes - 1, '\0');
  for (const char c : latin1) text += big_endian ? padding + c : c + padding;
  return text;
}

TEST_CASE("Numbers are read as C and Fortran write them") {
  for (const char* text : {"1500", "+1.5E+03", "1.5d3", "1.5D+003", ".15e4", "15.D2", "1.5+003"}) {
    CHECK(parse_real(text) == 1500);
  }
  CHECK(parse_real("-0.1-100") == -0.1e-100);
  for (const char* text : {"", "NaN", "inf", "1e999", "1,5", "1.5GeV", "1.5E", "1-2", "1.0-2", "0x10", "+-1", "****"}) {
    CHECK_FALSE(parse_real(text));
  }
}

TEST_CASE("An SLHA file means the same however it is saved") {
  const std::string plain = "Block MSOFT Q= 1e3 # \xB5 term\n 3 500\nBlock TU\n 3 3 -1.5e3\nBlock ALPHA\n -0.1\n";
  const std::map<std::string, double> expected{{"MSOFT.3", 500}, {"TU.3.3", -1500}, {"ALPHA", -0.1}};
  const std::vector<std::string> forms{
      plain,
      "\xEF\xBB\xBF" + plain,
      "\xFF\xFE" + wide(plain, 2, false),
      "\xFE\xFF" + wide(plain, 2, true),
      wide(plain, 2, false),
      wide(plain, 2, true),
      std::string("\xFF\xFE\0\0", 4) + wide(plain, 4, false),
      "bLoCk\tmsoft\tq =1.D3\r\n\t03\t5.D+02#M3\r\n\r\n#\r\n  BLOCK tu\r\n3 3 \u22121500\r\nblock Alpha\r\n-.1",
      "A title\rBLOCK MSOFT Q=1000\r 3\u00A0500\rDECAY 6 1.5\r 1.0 2 5 24\rBLOCK TU\r 3 3 -1500\rBLOCK ALPHA\r -0.1\r"};
  for (const std::string& form : forms) {
    CHECK(numbers(form) == expected);
    CHECK(parse(form).entries.at("MSOFT.3").scale == 1000);
  }
  CHECK(parse(forms[7]).entries.at("TU.3.3").where.line == 6);
}

TEST_CASE("Entries that are not numbers keep their text") {
  const Input input = parse("BLOCK SPINFO\n 1 My Code\n 2 4.1.2\n 3 # a warning\nBLOCK HMIX\n 1 NaN\n 2 10\n");
  CHECK(input.entries.at("SPINFO.1").text == "My Code");
  for (const char* address : {"SPINFO.2", "SPINFO.3", "HMIX.1"}) CHECK_FALSE(input.entries.at(address).value);
  CHECK(input.entries.at("HMIX.1").where.line == 6);
}

TEST_CASE("Private blocks of any form do not disturb the others") {
  const auto values = numbers(
      "Block Couplings\n 1.01 3 25 24 24\nBlock QNUMBERS 25\n 1 0\nBlock QNUMBERS 37\n 1 3\n"
      "DECAY1L 25 4e-3\n 1 2 5 -5\nXSECTION 1.3e4 2212 2212 2 6 -6\n 0 0 0 1 1 0 8e2 code\nBlock GAUGE Q=-1\n 3 1.1\n");
  CHECK(values == std::map<std::string, double>{{"QNUMBERS.25.1", 0}, {"QNUMBERS.37.1", 3}, {"GAUGE.3", 1.1}});
}

TEST_CASE("Of a block at several scales the low one is kept, with a note") {
  const std::string text = "Block GAUGE Q= 2e16\n 1 0.7\n 2 0.7\nBlock GAUGE Q= 1e3\n 1 0.36\n";
  CHECK(numbers(text) == std::map<std::string, double>{{"GAUGE.1", 0.36}});
  CHECK(parse(text).notes == std::vector<std::string>{"GAUGE: given at several scales; using Q = 1000 GeV"});
  CHECK(numbers(text + "Block GAUGE Q= 91\n 1 0.35\n").at("GAUGE.1") == 0.35);
  CHECK(numbers(text + "Block GAUGE Q= 91\n 1 0.35\nBlock HMIX Q= 1e3\n 1 200\n").at("GAUGE.1") == 0.36);
}

TEST_CASE("An entry given twice has a value only if both agree") {
  CHECK(numbers("Block HMIX\n 1 200\n 1 2e2\n").at("HMIX.1") == 200);
  const InputEntry entry = parse("Block HMIX\n 1 200\nBlock HMIX\n 1 300\n").entries.at("HMIX.1");
  CHECK_FALSE(entry.value);
  CHECK(entry.text == "200 here and 300 on line 4");
}

TEST_CASE("A broken line leaves a trace") {
  for (const std::string line : {"3,3 100", "3 100.5", "3 3 3 100", "l 3 100", "3.0 3.0 100"}) {
    CHECK(parse("Block TU\n 1 1 0\n 2 2 0\n " + line).entries.at("TU.?").where.line == 4);
  }
  CHECK_FALSE(parse("Block TU\n 1 1 0\n 3 3\n").entries.at("TU.3.3").value);
  CHECK_FALSE(parse("Block TU\n 3 3 1.0 2.0\n").entries.at("TU.3.3").value);
  CHECK(parse("Block TU Q= abc\n 3 3 1\n").entries.at("TU.?").where.line == 1);
}

TEST_CASE("What is not SLHA is refused with file, line and cause") {
  CHECK_ERROR(parse(""), "in.slha: this is not an SLHA file");
  CHECK_ERROR(parse("# top\n 1 2\n"), "in.slha:2: a number stands before");
  CHECK_ERROR(parse("Block # name?\n"), "in.slha:1: the block has no name");
  CHECK_ERROR(parse("Block X\n 1 2\nBlok TU\n 3 3 1\n"), "in.slha:3: 'Blok TU' is not a BLOCK");
  CHECK_ERROR(parse("\x1F\x8B\x08 packed"), "compressed");
  CHECK_ERROR(parse(std::string("Block X\n\0", 9)), "in.slha:2: this is not a text file");
  CHECK_ERROR(parse(std::string(LineReader::max_line_bytes + 1, 'x')), "longer than 1 MiB");
  CHECK_ERROR(read_slha("/no/such.slha"), "/no/such.slha: cannot read the file");
  CHECK_ERROR(read_slha("/"), "folder");
}

TEST_CASE("Damaged SLHA is read or refused, and nothing else") {
  const std::string sound =
      "Block YU Q= 1e3\n 3 3 0.9 # y\nBlock QNUMBERS 6\n 1 2\nDECAY 6 1\n 1 2 5 24\nBlock A\n 1\n";
  const std::string alphabet("0123456789 \n\r\t#=+-.eDQ\0\xFF\xFE\xC2", 26);
  std::mt19937 random(1);
  int read = 0;
  for (int round = 0; round < 5000; ++round) {
    std::string text = sound;
    for (int edit = 0; edit < 4; ++edit) {
      text.replace(random() % text.size(), random() % 3, random() % 3, alphabet[random() % alphabet.size()]);
    }
    const std::string message = test::error_of([&] { parse(text); });
    read += static_cast<int>(message.empty());
    if (!message.empty() && !message.starts_with("in.slha:")) FAIL(message);
  }
  CHECK(read > 1000);
}

}  // namespace
}  // namespace decayscan
