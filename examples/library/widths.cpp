// Prints the widths of the top quark for three values of its mass: widths ../sm.slha
#include <decayscan/decayscan.hpp>
#include <iomanip>
#include <iostream>

int main(int argc, char** argv) try {
  using namespace decayscan;
  if (argc != 2) throw InputError("usage: widths SM.slha");

  const Model model = load_model("sm");
  const Calculator calculator(model, load_input(model, argv[1]), {{"m_t", {}}},
                              {.precision = Precision::quad, .parents = {6}});
  const ParticleNames names(calculator.particles());

  std::cout << "m_t\tchannel\tlo\tnlo\tstatus\n" << std::setprecision(25);
  for (const double mass : {170.0, 172.5, 175.0}) {
    const PointResult result = calculator.compute(std::array{mass});
    if (result.status != PointStatus::ok) std::cerr << "m_t = " << mass << ": " << result.reason << '\n';
    for (const Channel& channel : result.channels) {
      std::cout << mass << '\t' << names.channel(channel.parent, channel.daughters) << '\t' << channel.lo << '\t'
                << channel.nlo << '\t' << to_string(channel.status) << '\n';
    }
  }
} catch (const decayscan::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
