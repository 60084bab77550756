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
hake-age/PHake2010.dat:
  url: https://raw.githubusercontent.com/smartell/iSCAM/656e2703ce5193ae520d5661deac4b8cde4d1140/examples/PacificHake/DATA/2010/PHake2010.dat
  bytes: 16905
  sha256: cf39872207de8db0156ffff252e04b03b1cee855f68ccca74c649f5db7727e94
  credit: &hake-age Martell & Stewart (2013), from the 2010 Pacific hake assessment; licence unclear
hake-age/PHake2010.ctl:
  url: https://raw.githubusercontent.com/smartell/iSCAM/656e2703ce5193ae520d5661deac4b8cde4d1140/fba/CAPAM/DATA/1a/PHake2010.ctl
  bytes: 6235
  sha256: 34b0ee85ec1d65b67722a95db95e671214db5e64a1c8f7a082838d510dd6174d
  credit: *hake-age
pollock/pm_24.dat:
  url: https://raw.githubusercontent.com/noaa-afsc/EBS_pollock/99f99fdb3e4940822bd17c12210ffa7932732031/runs/data/pm_24.dat
  bytes: 85089
  sha256: 836ed74afdb010447fa034d81ba483380ad6cc5627c512377f4375aec41af277
  credit: &pollock NOAA Alaska Fisheries Science Center; CC0
pollock/selvar24.dat:
  url: https://raw.githubusercontent.com/noaa-afsc/EBS_pollock/99f99fdb3e4940822bd17c12210ffa7932732031/runs/data/selvar24.dat
  bytes: 909
  sha256: b9fa94ebeb7468948cf81cd9a62cc7dd3e8c31833bae9d03cffb08187c38b2bc
  credit: *pollock
pollock/cov_2024.dat:
  url: https://raw.githubusercontent.com/noaa-afsc/EBS_pollock/99f99fdb3e4940822bd17c12210ffa7932732031/runs/data/cov_2024.dat
  bytes: 13034
  sha256: 0a78418f99ed25c4a803327024adde2765b22120f6a00b7edaa7e3a6226f688c
  credit: *pollock
pollock/wtage2024.dat:
  url: https://raw.githubusercontent.com/noaa-afsc/EBS_pollock/99f99fdb3e4940822bd17c12210ffa7932732031/runs/data/wtage2024.dat
  bytes: 18784
  sha256: d3ad409d65c9060942bcf374cc183da9078898dcd05a9d7f791c55d684ffd8fe
  credit: *pollock
