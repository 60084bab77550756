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
hake/assessment-history.csv:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/110f8de0db864cf28ccf24b72a2b7c851ef39435/data-tables/assessment-history.csv
  bytes: 19571
  sha256: 0d01ce7d17c268f427e5ac04ddb8f21952d0904f5102dcf17e4e336c3cea897f
  credit: The Joint Technical Committee of the Pacific Hake Agreement; MIT licence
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
field/ss3/gulf-of-alaska-cod-2022/starter.ss:
  url: https://raw.githubusercontent.com/afsc-assessments/goa_pcod/d400748d3d2a7d9d90c729dd47657cba9b61b183/docs/2022_Assessments/November_Models/MODEL_FILES/M19.1a_SS_files.zip
  member: M19.1a_SS_files/starter.ss
  bytes: 3193
  sha256: ab2a15e4d22fb9d3898dc5931375c52cb113de5a50f9c024ef5cc369ae770038
  credit: &cod Alaska Fisheries Science Center, 2022 Gulf of Alaska cod assessment; no licence stated
field/ss3/gulf-of-alaska-cod-2022/forecast.ss:
  url: https://raw.githubusercontent.com/afsc-assessments/goa_pcod/d400748d3d2a7d9d90c729dd47657cba9b61b183/docs/2022_Assessments/November_Models/MODEL_FILES/M19.1a_SS_files.zip
  member: M19.1a_SS_files/forecast.ss
  bytes: 4353
  sha256: 07740bfdcab9dccac9c9b38bf9e5c9862b827129b5e4454257ef888c33c4a0a7
  credit: *cod
field/ss3/gulf-of-alaska-cod-2022/GOAPcod2022Oct25_wADFG.dat:
  url: https://raw.githubusercontent.com/afsc-assessments/goa_pcod/d400748d3d2a7d9d90c729dd47657cba9b61b183/docs/2022_Assessments/November_Models/MODEL_FILES/M19.1a_SS_files.zip
  member: M19.1a_SS_files/GOAPcod2022Oct25_wADFG.dat
  bytes: 877182
  sha256: ed07219f82e6ab3cca096dd39576769c208dd0efba0c95d7a61248e9ae765d86
  credit: *cod
field/ss3/gulf-of-alaska-cod-2022/Model19.1a_22.ctl:
  url: https://raw.githubusercontent.com/afsc-assessments/goa_pcod/d400748d3d2a7d9d90c729dd47657cba9b61b183/docs/2022_Assessments/November_Models/MODEL_FILES/M19.1a_SS_files.zip
  member: M19.1a_SS_files/Model19.1a_22.ctl
  bytes: 40511
  sha256: a7ff221678d5785a7c89ce039b2b6d50d9d60d1a6fd60ddb76273e4d7bf1c46a
  credit: *cod
field/ss3/petrale-sole-2023/starter.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/petrale/46284a30effd8f225b9afb180987cb62bd127123/models/2023.a034.001/starter.ss
  bytes: 3203
  sha256: e7ed4056caca5db00f1f6317bf619445f1f18994930de3c73c4e52694eb7f331
  credit: &petrale Pacific Fishery Management Council, 2023 petrale sole assessment; CC0
field/ss3/petrale-sole-2023/forecast.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/petrale/46284a30effd8f225b9afb180987cb62bd127123/models/2023.a034.001/forecast.ss
  bytes: 4890
  sha256: 2edcd826690f89161f18420a5cbb66843609794c581980aa235ef4104d927ca1
  credit: *petrale
field/ss3/petrale-sole-2023/petrale_data.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/petrale/46284a30effd8f225b9afb180987cb62bd127123/models/2023.a034.001/petrale_data.ss
  bytes: 298771
  sha256: 542bea2596e42bf178610907bf00d9dc8e302892e29ad499afa91729452c288d
  credit: *petrale
field/ss3/petrale-sole-2023/petrale_control.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/petrale/46284a30effd8f225b9afb180987cb62bd127123/models/2023.a034.001/petrale_control.ss
  bytes: 15923
  sha256: 75d2785561533fda67ee8064dd6a975bb407ae2391814fa813fd0cf6134f2f5b
  credit: *petrale
field/ss3/petrale-sole-2023/ss_summary.sso:
  url: https://raw.githubusercontent.com/pfmc-assessments/petrale/46284a30effd8f225b9afb180987cb62bd127123/models/2023.a034.001/ss_summary.sso
  bytes: 53159
  sha256: 237c66a6e64af31fcf8bc95a39955dbb21d1a3881820dfc9fd700ea0098de10c
  credit: *petrale
field/ss3/lingcod-north-2021/starter.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.n.023.001_fixWAreccatchhistory/starter.ss
  bytes: 748
  sha256: 20f895418fad37d39baa5eb88f42aaecd40bb4cb01250207a85e9b358e96d3cc
  credit: &lingcod Pacific Fishery Management Council, 2021 northern lingcod assessment; no licence stated
field/ss3/lingcod-north-2021/forecast.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.n.023.001_fixWAreccatchhistory/forecast.ss
  bytes: 2317
  sha256: 16b5a5704e6423d730df9e3be1b95376fa0c24ff2eb0ba543655d002cdfcca7e
  credit: *lingcod
field/ss3/lingcod-north-2021/ling_data.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.n.023.001_fixWAreccatchhistory/ling_data.ss
  bytes: 3258532
  sha256: 1cb65136fbdc4e8c48ad3b70fd5d333cc2e3a6366dbaa3fce68ccac9f6e4b69f
  credit: *lingcod
field/ss3/lingcod-north-2021/ling_control.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.n.023.001_fixWAreccatchhistory/ling_control.ss
  bytes: 20128
  sha256: 39d4ff5ca8c42bac5918bbca36a5c669a7ce93d350a424ba8e46b3b7fd6e9b95
  credit: *lingcod
field/ss3/lingcod-north-2021/ss_summary.sso:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.n.023.001_fixWAreccatchhistory/ss_summary.sso
  bytes: 49685
  sha256: ebb054e4065bbf57ec15b2e317b437a8bc935b5962d033eec93c56624d33545d
  credit: *lingcod
