# Published files that Catchbook retrieves. They are not ours to redistribute, so only their
# address, size, checksum and credit stand here. Settings name one as `published:<key>`.
hake/hake.dat:
  url: https://raw.githubusercontent.com/catarinawor/length_SRA/a73c7fd569206011af16279a77cc02c2cf47a1bc/examples/hake/hake.dat
  bytes: 16079
  sha256: 80657faab588fe1608e5c5b2e92aec30dc8b9457e7bcba24bfa25ade41405a3f
  credit: &hake Wor, van Poorten, Licandeo & Walters (2018), with data from NOAA; no licence stated
hake/hake.ctl:
  url: https://raw.githubusercontent.com/catarinawor/length_SRA/a73c7fd569206011af16279a77cc02c2cf47a1bc/examples/hake/hake.ctl
  bytes: 2496
  sha256: df1100df6b2b08b64597ce5764a132f233c35218998f6a9cc41ded01971c9ab2
  credit: *hake
jack-mackerel/jack_mackerel.dat:
  url: https://raw.githubusercontent.com/catarinawor/length_SRA/a73c7fd569206011af16279a77cc02c2cf47a1bc/examples/jack_mackerel/jack_mackerel.dat
  bytes: 7359
  sha256: 95eedaee4b194f24f6eef61e9d972f2dfd3917fc2f05054fd4df01f101aa496d
  credit: &mackerel Wor, van Poorten, Licandeo & Walters (2018), with data from IMARPE; no licence stated
jack-mackerel/jack_mackerel.ctl:
  url: https://raw.githubusercontent.com/catarinawor/length_SRA/a73c7fd569206011af16279a77cc02c2cf47a1bc/examples/jack_mackerel/jack_mackerel.ctl
  bytes: 2344
  sha256: 60099bc1971e682e48bc6c4241a3fa0ace67142de4ac6f6b59827789b65754bd
  credit: *mackerel
yellowfin/iotc_yft_2013_19.rda:
  url: https://raw.githubusercontent.com/PaulAHMedley/fishblicc/666b724536b71876f9855193eda85a5dca8be0ab/data/iotc_yft_2013_19.rda
  bytes: 1426
  sha256: 365e7d809125a0ad0445f0e54f892c929717fbffe71be76ccd04064a064bec9d
  credit: Public data of the Indian Ocean Tuna Commission, as prepared by Medley (2023); MIT licence
