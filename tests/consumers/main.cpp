#include <kerrtail/kerrtail.hpp>

#include <cstdio>

int main() try {
  kerrtail::Run run(1, 0.5, 0);
  run.set_paper_data(4, 2);
  run.set_tolerance(1e-5);
  const kerrtail::Result wave = run.evolve({6}, "scri");
  std::printf("psi = %.5f\n", wave.value(wave.row(2), "re"));
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
