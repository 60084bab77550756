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
field/ss3/vermilion-rockfish-washington-2021/starter.ss:
  url: https://raw.githubusercontent.com/shcaba/Vermilion-rockfish-OR-WA-2021-assessment/a1dbcc574adb6ead29f90a90bd598ae05f3cc713/WA/write_up/models/Reference%20model/starter.ss
  bytes: 765
  sha256: 27af4e0066d1f0c329248f82ee352ff140ee44996cfdfdb1393af99f4716179d
  credit: &vermilion Northwest Fisheries Science Center, 2021 Washington vermilion rockfish assessment; no licence stated
field/ss3/vermilion-rockfish-washington-2021/data.ss_new:
  url: https://raw.githubusercontent.com/shcaba/Vermilion-rockfish-OR-WA-2021-assessment/a1dbcc574adb6ead29f90a90bd598ae05f3cc713/WA/write_up/models/Reference%20model/data.ss_new
  bytes: 111182
  sha256: 9b6f417961bb89cd109ba944aba32b19742c41bb42a8189ece1b0a8fefe6d5f0
  credit: *vermilion
field/ss3/vermilion-rockfish-washington-2021/SS_LB.ctl:
  url: https://raw.githubusercontent.com/shcaba/Vermilion-rockfish-OR-WA-2021-assessment/a1dbcc574adb6ead29f90a90bd598ae05f3cc713/WA/write_up/models/Reference%20model/SS_LB.ctl
  bytes: 9309
  sha256: c3449b84706ad0624e107fd322735565dad70e5cbaa8c0a2b9cf1cea5891defd
  credit: *vermilion
field/ss3/vermilion-rockfish-washington-2021/forecast.ss:
  url: https://raw.githubusercontent.com/shcaba/Vermilion-rockfish-OR-WA-2021-assessment/a1dbcc574adb6ead29f90a90bd598ae05f3cc713/WA/write_up/models/Reference%20model/forecast.ss
  bytes: 1610
  sha256: 4c35c45e48be963f97a0349ecb4a24a09b737a289d8089eb0d12b9d7c46166a8
  credit: *vermilion
field/ss3/vermilion-rockfish-washington-2021/ss_summary.sso:
  url: https://raw.githubusercontent.com/shcaba/Vermilion-rockfish-OR-WA-2021-assessment/a1dbcc574adb6ead29f90a90bd598ae05f3cc713/WA/write_up/models/Reference%20model/ss_summary.sso
  bytes: 24099
  sha256: 1c8c6e9ef2e223bf2adc181ecd2333841068e5fa01fa3320ef3370277c1699b0
  credit: *vermilion
field/ss3/bering-sea-flathead-sole-2020/starter.ss:
  url: https://raw.githubusercontent.com/afsc-assessments/bsai-fhs/8db5b6c505841aedc4b44c3cac5f85813ddebf94/2020/model_runs/Run06_francis_tuning/starter.ss
  bytes: 2774
  sha256: 2e07aff67e7fe9d5dfa8fe06880a8807da17d2974c4733fad29f19f4ce9395b8
  credit: &flathead Alaska Fisheries Science Center, 2020 Bering Sea flathead sole assessment; no licence stated
field/ss3/bering-sea-flathead-sole-2020/2020_BSAI_FHS.dat:
  url: https://raw.githubusercontent.com/afsc-assessments/bsai-fhs/8db5b6c505841aedc4b44c3cac5f85813ddebf94/2020/model_runs/Run06_francis_tuning/2020_BSAI_FHS.dat
  bytes: 574542
  sha256: c363fedcb54a01e038d80563db66f8c9f3af64a322460495aef7d97234a3a365
  credit: *flathead
field/ss3/bering-sea-flathead-sole-2020/BSAI_FHS.ctl:
  url: https://raw.githubusercontent.com/afsc-assessments/bsai-fhs/8db5b6c505841aedc4b44c3cac5f85813ddebf94/2020/model_runs/Run06_francis_tuning/BSAI_FHS.ctl
  bytes: 22962
  sha256: 88957d53a28550e4f9ad3e765735b608e8f8c17897093d182edec7648b4a75a4
  credit: *flathead
field/ss3/bering-sea-flathead-sole-2020/forecast.ss:
  url: https://raw.githubusercontent.com/afsc-assessments/bsai-fhs/8db5b6c505841aedc4b44c3cac5f85813ddebf94/2020/model_runs/Run06_francis_tuning/forecast.ss
  bytes: 4333
  sha256: 4aaa4381adaeec8a11e7014282850fda802101c6b88be5018d7933b19540367d
  credit: *flathead
field/ss3/bering-sea-flathead-sole-2020/ss_summary.sso:
  url: https://raw.githubusercontent.com/afsc-assessments/bsai-fhs/8db5b6c505841aedc4b44c3cac5f85813ddebf94/2020/model_runs/Run06_francis_tuning/ss_summary.sso
  bytes: 19376
  sha256: 8debc30cac5f720572441ce76bdf6c17936a63517ee7c2dda410ddfaca4a547e
  credit: *flathead
field/ss3/big-skate-2019/starter.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/BigSkate_2019/starter.ss
  bytes: 3749
  sha256: 1e3a10846f21f4acf6632af5bf9d599a6788e991b997018798702f4980ffc555
  credit: &skate NOAA Fisheries, 2019 big skate assessment, from the Stock Synthesis test models; CC0
field/ss3/big-skate-2019/BSKT2019_data.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/BigSkate_2019/BSKT2019_data.ss
  bytes: 75497
  sha256: 028cccdd70a42b2beeb62557d20c0c6b23ce3824d1c05be151928c1c599d2e48
  credit: *skate
field/ss3/big-skate-2019/BSKT2019_control.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/BigSkate_2019/BSKT2019_control.ss
  bytes: 35086
  sha256: 7eae69488c7f481c7bf21d0986a004d7944ca0fded07f2b88d263cda8011ae41
  credit: *skate
field/ss3/big-skate-2019/forecast.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/BigSkate_2019/forecast.ss
  bytes: 6520
  sha256: ad6313e1ae289411dca40c894f96a89f53b64248d289fcf283dbe74ec5b89185
  credit: *skate
field/ss3/big-skate-2019/ss_summary.sso:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/BigSkate_2019/ss_summary.sso
  bytes: 33314
  sha256: c645c0d1f6162b38f7078fe1f8e726f5790bd57f2208fd59485e06f9feeab52c
  credit: *skate
field/ss3/lingcod-south-2021/starter.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.s.018.001_fixTri3/starter.ss
  bytes: 748
  sha256: 5e88e662c55cdc9b52332819a115ae4551a43fed2347d6ca0699f1f9d4d1f422
  credit: &southern-lingcod Pacific Fishery Management Council, 2021 southern lingcod assessment; no licence stated
field/ss3/lingcod-south-2021/ling_data.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.s.018.001_fixTri3/ling_data.ss
  bytes: 652693
  sha256: 3ee02728c250d7f9e452e2d4bd37e4b8e6836728a824810401c39c9c0ca455ff
  credit: *southern-lingcod
field/ss3/lingcod-south-2021/ling_control.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.s.018.001_fixTri3/ling_control.ss
  bytes: 19013
  sha256: 9028b787e6eca577ef1df70577ee3bd10883e7a31f5a8fddd1dc89d3c9128103
  credit: *southern-lingcod
field/ss3/lingcod-south-2021/forecast.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.s.018.001_fixTri3/forecast.ss
  bytes: 561
  sha256: 7a80e721372f8659c0221795ec9911eb2f95b61f68ce646e4a8d07f5c5bccd57
  credit: *southern-lingcod
field/ss3/lingcod-south-2021/ss_summary.sso:
  url: https://raw.githubusercontent.com/pfmc-assessments/lingcod/4153fbdbbaeb73be098cfd81abb4af4d4893b8dc/models/2021.s.018.629_forecast_no4010/ss_summary.sso
  bytes: 42160
  sha256: 9e53009bf8be974fbca1baa4f2bd2741e5aadd9421c1e113ca842113f8a7ce67
  credit: *southern-lingcod
field/ss3/yellowtail-rockfish-2025/starter.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/yellowtail_2025/2add604fcd91574acba39d8f62214980fb497592/Model_Runs/5.09_no_extra_SE/starter.ss
  bytes: 638
  sha256: 9ec63d47d2333f734d111dd1fb22eb17c29b4d7e78e44369e6259bca1691c4e4
  credit: &yellowtail Pacific Fishery Management Council, 2025 yellowtail rockfish assessment; no licence stated
field/ss3/yellowtail-rockfish-2025/YTRK.North.data.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/yellowtail_2025/2add604fcd91574acba39d8f62214980fb497592/Model_Runs/5.09_no_extra_SE/YTRK.North.data.ss
  bytes: 624706
  sha256: 7d8c83dbb6393fc5e7107d30bffeb7d7ca742f5e5cbc3796d883ab9981cb2255
  credit: *yellowtail
field/ss3/yellowtail-rockfish-2025/YTRK.North.control.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/yellowtail_2025/2add604fcd91574acba39d8f62214980fb497592/Model_Runs/5.09_no_extra_SE/YTRK.North.control.ss
  bytes: 15297
  sha256: 867e4c8aaf5fbca066ea888652fe8c35934d7572bb89c26fb709820e74bfc5c0
  credit: *yellowtail
field/ss3/yellowtail-rockfish-2025/forecast.ss:
  url: https://raw.githubusercontent.com/pfmc-assessments/yellowtail_2025/2add604fcd91574acba39d8f62214980fb497592/Model_Runs/5.09_no_extra_SE/forecast.ss
  bytes: 1858
  sha256: 78420ea391aec0cfe9d8928a4651570d900c6b10d4f021c293ea1ff3803bebeb
  credit: *yellowtail
field/ss3/yellowtail-rockfish-2025/ss_summary.sso:
  url: https://raw.githubusercontent.com/pfmc-assessments/yellowtail_2025/2add604fcd91574acba39d8f62214980fb497592/Model_Runs/5.09_no_extra_SE/ss_summary.sso
  bytes: 44825
  sha256: 556b3775f795a6f0c882e3880af98827ac68375f21c3b0d2d28f76ac8d231c3d
  credit: *yellowtail
field/ss3/sablefish-2015-test/starter.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/Sablefish2015/starter.ss
  bytes: 3920
  sha256: b170a853f322e0f53b2b630f04dd2d0a16fee356e4be29e9809c308d573ce1d4
  credit: &sablefish NOAA Fisheries, a Stock Synthesis test model derived from the 2015 sablefish assessment; CC0
field/ss3/sablefish-2015-test/2015_data.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/Sablefish2015/2015_data.ss
  bytes: 499172
  sha256: 9d8e234ef07cdf1e362c7a22bd3b320dc6e61d571bf90972ac6ab4cfd9ca5b46
  credit: *sablefish
field/ss3/sablefish-2015-test/2015_control.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/Sablefish2015/2015_control.ss
  bytes: 47059
  sha256: ae3712e96ce48084492dc651efdf9f725fb8a2e0d5d902eca93f655932ba9ffa
  credit: *sablefish
field/ss3/sablefish-2015-test/forecast.ss:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/Sablefish2015/forecast.ss
  bytes: 6669
  sha256: 64ff921e4ba4b1eb2aa63f07da46ce208039e8f2c48cb24ba85a65a3170dd67a
  credit: *sablefish
field/ss3/sablefish-2015-test/ss_summary.sso:
  url: https://raw.githubusercontent.com/nmfs-ost/ss3-test-models/3d1f9c0aad7e439a73bd807b02d0ffe4d7b3b944/models/Sablefish2015/ss_summary.sso
  bytes: 25958
  sha256: 7a6a9e77ebc8d4bd94c127ea92611feeb69137a18ed670b8294aa8b98ed7f150
  credit: *sablefish
field/lowestoft/north-sea-cod-2017/cn.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/cn.dat
  bytes: 3510
  sha256: 1f1524d56cf2891c263e9d9e76c6199c2ea37bc8517d6cd0047f87866f421957
  credit: &aged-north-sea-cod-2017 ICES Methods Working Group, North Sea cod 2017; no licence stated
field/lowestoft/north-sea-cod-2017/cw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/cw.dat
  bytes: 2705
  sha256: 48172af20791f36dc47b038d8b2e453a5224dcddb03322eda95b63e5d7a2ce67
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/lf.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/lf.dat
  bytes: 2862
  sha256: 291dc9e3888d9df03aed67742f2a4380b9ec8da042e45eb4fce1689ff95140ef
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/lw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/lw.dat
  bytes: 2705
  sha256: 2094c4498059f8af8e82c2b89f00e3d9887e42574fed3e3a00295d0dbf366898
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/mo.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/mo.dat
  bytes: 2139
  sha256: 9f1731667c64a35a532455c2ce4b190f25a2fc3448440e074fa675dd491a81b7
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/nm.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/nm.dat
  bytes: 2369
  sha256: 619f9fac774f14b35b5199bd2fdb462495f7749389ad1589963f7c242f7eae6d
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/pf.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/pf.dat
  bytes: 1292
  sha256: ee4eca8d0976ce71e371b0dcf371c5b3e39c7b052b6b064d3641679861f9b7fb
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/pm.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/pm.dat
  bytes: 1292
  sha256: 1c0415879fbd5bcb29dffc58cfd993152a5cf194fef21f1ed2bb15957fe9653e
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/sw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/sw.dat
  bytes: 2771
  sha256: 57746729c1169fc532b6bc2c99dcdd4535d4571ab6ace4d355d745fbb8a70e8e
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/survey.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/survey.dat
  bytes: 2942
  sha256: 7009619447f4c40da8309b3531baf83bb08c25ed91969c843615a9d3cd7724dc
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/ct.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/ct.dat
  bytes: 282
  sha256: 7289f5d95c103ca1acbf1758bca109bf1aeea361c5e33f08e3c46cb8036cc822
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2017/model.cfg:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/NScod/SAM/model.cfg
  bytes: 3008
  sha256: 53ac38c1166770e50bbb0cff5c6695df576175f7b98d02452c0ca62b679d8fd1
  credit: *aged-north-sea-cod-2017
field/lowestoft/north-sea-cod-2015/cn.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/cn.dat
  bytes: 3834
  sha256: 67a669cadfa656c331dc4ed006aabfbe9da3d768eb58a12cf6763a033254448b
  credit: &aged-north-sea-cod-2015 The SAM package, North Sea cod 2015; GPL-2
field/lowestoft/north-sea-cod-2015/cw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/cw.dat
  bytes: 2463
  sha256: c274d0151df2cd1e5f54626b177166cadc9f01f730a8d687bcbe960f160af60b
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/lf.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/lf.dat
  bytes: 3693
  sha256: 1988cf88fd8dc665bb206f71f78254a30ab5ef072768e1019473147125048c30
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/lw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/lw.dat
  bytes: 2466
  sha256: 3a79a44f411b58259a1c8ea1918ca3cb316641769b6a6805017b1130d939cc65
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/mo.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/mo.dat
  bytes: 4348
  sha256: c431079f3de1ca114c8a4aeaa5aa1cabd516b7aff5dc618569bf394df78639b0
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/nm.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/nm.dat
  bytes: 2667
  sha256: 91d81557feb1dc1cd30b2887e74bb75d4498e5d475007337746109749d598768
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/pf.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/pf.dat
  bytes: 683
  sha256: 2edeab155eb1b56b6ce7300bcce8d82f034522d55b15d67c4a9f114648a688f2
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/pm.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/pm.dat
  bytes: 683
  sha256: 4639117336753d870549168e12b67e91487fdc3484f56f6b8041246defd1c01f
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/sw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/sw.dat
  bytes: 2510
  sha256: 579a6d0dc12e03a038c834f171164db1dd43756d89bfeac71099b31aa9b05947
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-cod-2015/survey.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nscod/survey.dat
  bytes: 2630
  sha256: d121e219a7eefc565f719af915469b962beb97732fd403243a9d29beac2ffb79
  credit: *aged-north-sea-cod-2015
field/lowestoft/north-sea-herring-2015/cn.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/cn.dat
  bytes: 4280
  sha256: 83dc1599d4ac69cd0de08a1b2a2dc085f033b2d0c450005af444d7694ecd98b5
  credit: &aged-north-sea-herring-2015 The SAM package, North Sea herring 2015; GPL-2
field/lowestoft/north-sea-herring-2015/cw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/cw.dat
  bytes: 3962
  sha256: fe00e3d1230bef912bdc0b45bfdcaa070f63fccd604a870e833dc20bfb729b7f
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/lf.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/lf.dat
  bytes: 1348
  sha256: 0d7e50c5085d391f29f55dc644b4e3984c885db7c9cf0f268fc361c546f783b4
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/lw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/lw.dat
  bytes: 3961
  sha256: a0a56d7032176dde92b10bcb993d137a580e248c1ab4a51f57350493f849c562
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/mo.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/mo.dat
  bytes: 1617
  sha256: 8f4a13ce7b5c84b777e47b1b3d6366c6e305913944880b9c215571e413ad3e09
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/nm.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/nm.dat
  bytes: 6270
  sha256: d0f2f3becde2005be59b09f8c68de6fdab1cc81403a21b7172076f1ab784223b
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/pf.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/pf.dat
  bytes: 3282
  sha256: c4ca3e9867bcaef37afc11a649c2da19603334ce0c57ac9cf60cee8b89696085
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/pm.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/pm.dat
  bytes: 3276
  sha256: 7d40548bb065095b2244398c5b93f101422e2ea52e01db0e6f2627a79e91963a
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/sw.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/sw.dat
  bytes: 5065
  sha256: 04a1106fbfd7e60b1644ce62cb9c02923b3f57eb657b6826ca0296c61286c1d9
  credit: *aged-north-sea-herring-2015
field/lowestoft/north-sea-herring-2015/survey.dat:
  url: https://raw.githubusercontent.com/fishfollower/SAM/c6cfd035c7de59f7b3421dde31901efbca4cb0e8/stockassessment/tests/nsher/survey.dat
  bytes: 2676
  sha256: fed1b7bb50a87a2c94ab95999c3950343058e84f08577524493236bd3780e625
  credit: *aged-north-sea-herring-2015
field/lowestoft/american-plaice-2017/PLAICE_cn.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_cn.dat
  bytes: 3223
  sha256: f566b10ec71dcf6891cf7be5589228b4e7ba97b45ea9c0ee63594cd522a26445
  credit: &aged-american-plaice-2017 ICES Methods Working Group, with data from NOAA, American plaice 2017; no licence stated
field/lowestoft/american-plaice-2017/PLAICE_cw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_cw.dat
  bytes: 2818
  sha256: 3652793ee0054372443819c827475ea848b134db168f26f90af0e565beb5670c
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_lf.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_lf.dat
  bytes: 872
  sha256: 7e4ce492e9644946bcb605b358e82d566a462d48237777fb63e8b1cd0e428087
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_lw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_lw.dat
  bytes: 2818
  sha256: 3652793ee0054372443819c827475ea848b134db168f26f90af0e565beb5670c
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_mo.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_mo.dat
  bytes: 1549
  sha256: 0f3056b623ab33bbe6692f82ba5a84521ae55c8889f9d6ce54eefbf5c83fa4e5
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_nm.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_nm.dat
  bytes: 1669
  sha256: ecfe40a75504f93e0dab6b1fa5daa4e835c4c125a2b77725e3bfe1ef7f30d793
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_pf.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_pf.dat
  bytes: 2090
  sha256: 9b8629107593ffd8822b8ab11bf50fe7036c8347e956d64a7156b1d542b81b39
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_pm.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_pm.dat
  bytes: 2090
  sha256: 3a27f5e388d61876db05798d0ddba9a647838c7dfb030fdaf6aa1ea769ac6327
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_sw.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_sw.dat
  bytes: 2864
  sha256: e999003a550f649b1c8f4777026110dd3074e8d54c13c2f0e51aee5e73ef3109
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/PLAICE_survey.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/PLAICE_survey.dat
  bytes: 7230
  sha256: fe5f0594bc504259905a932796d32186a0ccb0806b7e5041934713c15b3bba72
  credit: *aged-american-plaice-2017
field/lowestoft/american-plaice-2017/model.cfg:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Plaice/SAM/model.cfg
  bytes: 4304
  sha256: 85fa1463523de22feef5f85f61074657cc287f916c3e777558c5cc24364d3ef1
  credit: *aged-american-plaice-2017
field/lowestoft/layout-only-channel-plaice/PLE7ECA.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ECA.DAT
  bytes: 524
  sha256: 56ef8ad6451c6a86b1480bf7c9421a98c3a7d0139097f8e316ab4dbb1d1a8208
  credit: &aged-layout-only-channel-plaice S. H. Fischer, western Channel plaice 2024; MIT licence
field/lowestoft/layout-only-channel-plaice/PLE7ECN.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ECN.DAT
  bytes: 3387
  sha256: a1cff06463306e81ffa2d103b05a8feb44914ad4e6f30e2bc9d92c3950bea51f
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ECW.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ECW.DAT
  bytes: 2713
  sha256: 40e69c7a37c7a792a911182a9573e68d36bb458d8157acecea7a8a10f88a17b3
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EDA.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EDA.DAT
  bytes: 448
  sha256: b5f78e49cd20440195350b8edec6fe06c29efc6588e9f320defb651966b89168
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EDN.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EDN.DAT
  bytes: 1639
  sha256: 7840c59d28b050bddbaa7ee3199e1204d3299d0f075ddaea125496a52030cc5b
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EDW.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EDW.DAT
  bytes: 1597
  sha256: ada61280e6168d290cc239de04b5be308646c66dfdedc1c4e941eecc199eeb07
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EIND_C.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EIND_C.DAT
  bytes: 219
  sha256: 6be5f55aef4bf87f4f81648c72ae9d8820997885f90b6d6b710cc957753be0ef
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EIND_L.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EIND_L.DAT
  bytes: 168
  sha256: e7ba00d1fb97533855f67f61caff45ebcf70a07b8555a6135bf262d8b727705e
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ELA.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ELA.DAT
  bytes: 576
  sha256: 016c725bdd16d108b92f5d430dd3017ec981ba9e42d7a5d0c156b703081fac21
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ELN.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ELN.DAT
  bytes: 3362
  sha256: ec51ddffd4e526dbb82e0ba99efd6f5b974c904ce2ecf025dd0fe8dbeafacf44
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ELW.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ELW.DAT
  bytes: 2731
  sha256: 0e87a1c506cbe2a4c14e2881c9d6a374529123fc6e9aaaa8382b65076c43cc54
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EMO.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EMO.DAT
  bytes: 83
  sha256: 245ec20a9fc713915f4e13797e95e2e5c0627c193004264ca0790196790e36b4
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ENM.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ENM.DAT
  bytes: 54
  sha256: 0ed1a3e801f74ae263cd5e9c92db6f8188ec4ae2822d876a6b682d12ae7c38cf
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EPF.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EPF.DAT
  bytes: 53
  sha256: 879f0bc257064922de8e50b7c6d6794aea0af4fff9569a8b9b205da5bd2c4158
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7EPM.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7EPM.DAT
  bytes: 53
  sha256: 4e2d7d569f807513d252c5521467bb8383e162c4063370a6310ad5d8c7c6e1f0
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ESW_C.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ESW_C.DAT
  bytes: 2796
  sha256: 65329461b6f1360c96b208961f1634c961f386ebdba4bbc66e9f10be88a09298
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ESW_L.DAT:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ESW_L.DAT
  bytes: 2803
  sha256: 857796dfae8fdc770e5a15eaf5fdd8e85cab69733c76a8fe6db66fe12558333d
  credit: *aged-layout-only-channel-plaice
field/lowestoft/layout-only-channel-plaice/PLE7ETU_full.dat:
  url: https://raw.githubusercontent.com/shfischer/WKBPLAICE2024_ple.27.7e_data/afb1b9d2bdc720e48cee2f9737f871d7c335372b/boot/initial/data/vpa_files/PLE7ETU_full.dat
  bytes: 13103
  sha256: e54cbf9d132a640d5b759a8fdb911b3cb22db3020c687d2f23ea33b520803374
  credit: *aged-layout-only-channel-plaice
field/asap/gulf-of-maine-cod-2017/GOMCOD_ASAP.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/GOMcod/GOMCOD_ASAP.dat
  bytes: 87353
  sha256: b7df63e7bcb0d78c3d9714264e537a2dcc8d01383aab4fa27f3f6a40eb5b2625
  credit: &aged-gulf-of-maine-cod-2017 NOAA, Gulf of Maine cod 2017; no licence stated
field/asap/gulf-of-maine-cod-2017/GOMCOD_ASAP.RDAT:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/GOMcod/GOMCOD_ASAP.RDAT
  bytes: 192792
  sha256: 93f20550003b14e51cfa99bc34d988806484883856bc10d5ab5a0d1a6c950010
  credit: *aged-gulf-of-maine-cod-2017
field/asap/pollock-2017/POLLOCK_ASAP.dat:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Pollock/POLLOCK_ASAP.dat
  bytes: 122397
  sha256: ed0ea3905594f446dea87415d18bb24ef9b1051973e557b76f11041fb4c0be19
  credit: &aged-pollock-2017 NOAA, US Atlantic pollock 2017; no licence stated
field/asap/pollock-2017/POLLOCK_ASAP.RDAT:
  url: https://raw.githubusercontent.com/ices-eg/wg_MGWG/3b9378a6ea1a7a7e48862cc9aa0104de41c36aff/state-space/Pollock/POLLOCK_ASAP.RDAT
  bytes: 314422
  sha256: 6ba64708a653d75c9341e1a46942acba0b5fdcd97b31881d1d7e3f768f167470
  credit: *aged-pollock-2017
field/asap/georges-bank-haddock-2021/BASE_3.DAT:
  url: https://raw.githubusercontent.com/timjmiller/wham/be3e6af58418fbd9fe4c405b9d2d41ab8344e5e3/inst/extdata/BASE_3/BASE_3.DAT
  bytes: 185508
  sha256: 961e6166c52ebb011d7300884b0d3c0d59a51ca6433b11df536aee2c8c5b80c2
  credit: &aged-georges-bank-haddock-2021 The WHAM package, Georges Bank haddock 2021; GPL-3
field/asap/georges-bank-haddock-2021/BASE_3.RDAT:
  url: https://raw.githubusercontent.com/timjmiller/wham/be3e6af58418fbd9fe4c405b9d2d41ab8344e5e3/inst/extdata/BASE_3/BASE_3.RDAT
  bytes: 460614
  sha256: 0ef12b3d2ce30ac54928c7928e73ac183078dd1cd80d2bf56709740f5579e9d6
  credit: *aged-georges-bank-haddock-2021
field/ss3/pacific-hake-2025/starter.ss:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/121df720f423df04fdf74a1c5aa6ad8b5807bece/models/2025/starter.ss
  bytes: 626
  sha256: 57cb0d5b0c413dee6ee262f1c50aabad9d1efe5eb109f060eafaeee39a1ee9a0
  credit: &aged-pacific-hake-2025 The Joint Technical Committee of the Pacific Hake Agreement, 2025; MIT licence
field/ss3/pacific-hake-2025/hake_data.ss:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/121df720f423df04fdf74a1c5aa6ad8b5807bece/models/2025/hake_data.ss
  bytes: 40737
  sha256: 79b706b21f259939e3464c0deaadb31c6d7dfd1a365ac0209a43b2f5275d6f16
  credit: *aged-pacific-hake-2025
field/ss3/pacific-hake-2025/hake_control.ss:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/121df720f423df04fdf74a1c5aa6ad8b5807bece/models/2025/hake_control.ss
  bytes: 13011
  sha256: 4e44b8750bfc4ff2a4dc94e62adbcb7c36339bcdd3c2f465267215cbb1e04cb7
  credit: *aged-pacific-hake-2025
field/ss3/pacific-hake-2025/forecast.ss:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/121df720f423df04fdf74a1c5aa6ad8b5807bece/models/2025/forecast.ss
  bytes: 1452
  sha256: f08a50c2ceaebd91c88d6075c14c6cea545f5615119ab21f35665a3cdff1b8cf
  credit: *aged-pacific-hake-2025
field/ss3/pacific-hake-2025/wtatage.ss:
  url: https://raw.githubusercontent.com/pacific-hake/hake-assessment/121df720f423df04fdf74a1c5aa6ad8b5807bece/models/2025/wtatage.ss
  bytes: 86683
  sha256: 44e25ae0fb016199a27d9f821808c43292a72e06c367bb15ed9d06ecd418448f
  credit: *aged-pacific-hake-2025
