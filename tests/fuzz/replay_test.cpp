// The short form of fuzzing, for any build: each seed, and then seeded mutations of the seeds.

#include <doctest/doctest.h>

#include <cstdint>
#include <random>
#include <string>

#include "stdlib/base/text_file.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/unit/support.hpp"

namespace pav::fuzz {
namespace {

constexpr int kMutationsPerTarget = 2000;

void mutate(std::string& bytes, const std::string& other, std::mt19937_64& random) {
  const std::size_t place = random() % (bytes.size() + 1);
  const std::size_t length = 1 + random() % 12;
  const std::string piece = other.substr(random() % (other.size() + 1), length);
  switch (random() % 8) {
    case 0: bytes.resize(place); break;
    case 1: bytes.erase(place, length); break;
    case 2: bytes.insert(place, piece); break;
    case 3: bytes.replace(place, piece.size(), piece); break;
    case 4: bytes.replace(place, length, length, '\xFF'); break;
    case 5: bytes.replace(place, 1, 1, static_cast<char>(random())); break;
    default: bytes.replace(place, 1, piece.substr(0, 1));
  }
}

TEST_CASE("every reader takes its seeds and their mutations, or refuses them properly") {
  for (const Target& target : targets()) {
    INFO("target ", std::string(target.name));
    std::vector<std::string> seeds;
    for (const std::filesystem::path& path : seeds_of(target)) {
      INFO(path.string());
      CHECK_NOTHROW(target.run(seeds.emplace_back(read_file(path.string(), SIZE_MAX))));
    }
    REQUIRE(!seeds.empty());
    std::mt19937_64 random(testing::from_environment("PAV_SEED", 0));
    for (int mutation = 0; mutation < testing::trials(kMutationsPerTarget); ++mutation) {
      std::string bytes = seeds[random() % seeds.size()];
      for (int edit = 0; edit <= mutation % 3; ++edit)
        mutate(bytes, seeds[random() % seeds.size()], random);
      INFO("mutation ", mutation, ":\n", bytes);
      CHECK_NOTHROW(target.run(bytes));
    }
  }
}

}  // namespace
}  // namespace pav::fuzz
