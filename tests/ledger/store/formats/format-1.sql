-- A ledger of format 1, for invented homes.
-- Head: bd641b5440d7f56731c79703f2a477338faf653e3df4ae8ec69c3079e970a4a6
PRAGMA application_id = 894653522;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE "changes" (
   "ccn" TEXT,
   "refresh" TEXT,
   "domain" TEXT,
   "before" INTEGER,
   "after" INTEGER,
   "score_before" REAL,
   "score_after" REAL,
   "causes" TEXT,
   PRIMARY KEY ("refresh", "ccn", "domain")
);
INSERT INTO "changes" VALUES('535001','2025-09','overall',2,5,NULL,NULL,'[{"kind":"steps","text":"inspection gives 5","points":null,"events":[]}]');
INSERT INTO "changes" VALUES('535001','2025-09','inspection',1,5,60.25,4.0,'[{"kind":"dispute","text":"F689 of the complaint survey of 2025-07-10 is under IDR, and is not scored meanwhile (75 -> 0 points, weight 3/4)","points":"-56.250","events":[33]}]');
INSERT INTO "changes" VALUES('535001','2025-10','inspection',5,4,4.0,7.0,'[{"kind":"idr_outcome","text":"IDR changed F689 of the complaint survey of 2025-07-10 from J to D (0 -> 4 points, weight 3/4)","points":"3.000","events":[39]}]');
INSERT INTO "changes" VALUES('535002','2025-08','overall',NULL,3,NULL,NULL,'[{"kind":"steps","text":"inspection gives 4; 1-star staffing takes a star","points":null,"events":[]}]');
INSERT INTO "changes" VALUES('535002','2025-08','inspection',NULL,4,NULL,9.0,'[{"kind":"basis","text":"the rating is now computed from its inputs","points":null,"events":[]}]');
INSERT INTO "changes" VALUES('535002','2025-08','staffing',1,1,45.0,NULL,'[]');
INSERT INTO "changes" VALUES('535002','2025-09','inspection',4,4,9.0,8.0,'[{"kind":"ageing","text":"complaint survey of 2022-08-10 aged out of the score (4 points, weight 1/4 -> 0)","points":"-1.000","events":[12]}]');
INSERT INTO "changes" VALUES('535002','2025-10','overall',3,4,NULL,NULL,'[{"kind":"steps","text":"inspection gives 4","points":null,"events":[]}]');
INSERT INTO "changes" VALUES('535002','2025-10','inspection',4,4,8.0,11.0,'[{"kind":"survey","text":"standard survey of 2024-03-04 cited F800 at D (4) and F801 at D (4): 8 points, weight 1/4","points":"2.000","events":[13]},{"kind":"correction","text":"CMS withdrew F812 of the complaint survey of 2025-06-01 (8 -> 0 points, weight 3/4)","points":"-6.000","events":[29]},{"kind":"retraction","text":"the clean standard survey of 2025-05-05 was taken off the record","points":"0","events":[27]},{"kind":"displaced","text":"standard survey of 2025-03-03 moved to cycle 1 (8 points, weight 1/4 -> 3/4)","points":"4.000","events":[14]},{"kind":"revisit","text":"2 revisits for the standard survey of 2025-03-03: points 0 -> 4 at weight 3/4","points":"3.000","events":[40]}]');
INSERT INTO "changes" VALUES('535002','2025-10','staffing',1,NULL,NULL,NULL,'[{"kind":"exception","text":"no longer one star, as four or more days had no RN on duty","points":null,"events":[17]},{"kind":"basis","text":"the rating is now unknown, as the inputs are missing","points":null,"events":[17,52]}]');
INSERT INTO "changes" VALUES('535002','2025-11','overall',4,NULL,NULL,NULL,'[{"kind":"special_focus","text":"entered the Special Focus program, whose homes are not rated","points":null,"events":[42]}]');
INSERT INTO "changes" VALUES('535002','2025-11','inspection',4,NULL,11.0,8.0,'[{"kind":"special_focus","text":"entered the Special Focus program, whose homes are not rated","points":null,"events":[42]},{"kind":"revisit","text":"revisits for the standard survey of 2025-03-03: points 4 at weight 3/4 -> 0","points":"-3.000","events":[]}]');
INSERT INTO "changes" VALUES('535002','2025-12','overall',NULL,NULL,NULL,NULL,'[{"kind":"closure","text":"the home is no longer open","points":null,"events":[43]}]');
CREATE TABLE "cut_points" (
   "state" TEXT,
   "refresh" TEXT,
   "five_stars" REAL,
   "four_stars" REAL,
   "three_stars" REAL,
   "two_stars" REAL,
   "basis" TEXT,
   "homes" INTEGER,
   PRIMARY KEY ("refresh", "state")
);
INSERT INTO "cut_points" VALUES('WY','2025-08',6.0,16.0,24.0,38.0,'published',NULL);
INSERT INTO "cut_points" VALUES('WY','2025-09',6.0,16.0,24.0,38.0,'earlier',NULL);
INSERT INTO "cut_points" VALUES('WY','2025-10',6.0,16.0,24.0,38.0,'earlier',NULL);
INSERT INTO "cut_points" VALUES('WY','2025-11',6.0,16.0,24.0,38.0,'earlier',NULL);
INSERT INTO "cut_points" VALUES('WY','2025-12',6.0,16.0,24.0,38.0,'earlier',NULL);
INSERT INTO "cut_points" VALUES('WY','2026-01',6.0,16.0,24.0,38.0,'earlier',NULL);
CREATE TABLE "events" (
   "seq" INTEGER PRIMARY KEY,
   "type" TEXT,
   "ccn" TEXT,
   "date" TEXT,
   "known_on" TEXT,
   "recorded_at" TEXT,
   "file" TEXT,
   "digest" TEXT,
   "line" INTEGER,
   "format" INTEGER,
   "body" TEXT,
   "hash" TEXT
);
INSERT INTO "events" VALUES(1,'averages',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','averages.csv','7c8ddacf7793db0b246a54f9c9f65b7a56738076922e9a1f07b2cb4f5318d9ad',2,1,'{"type":"averages","date":"2025-08-01","state":"NATION","origin":"release","case_mix_index":"1.38"}','607249148bc831764be67f96e5f96d28a4bf157e0906aff3bb401c2e5d927f4a');
INSERT INTO "events" VALUES(2,'cut_points',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','cuts.csv','e3f4c902bd64c515edb03a555b8f80c99e25a03c696a89321860a88221c307de',2,1,'{"type":"cut_points","date":"2025-08-01","state":"WY","limits":["6","16","24","38"],"origin":"release"}','00b3ffdc30d1a4fbddd79a73bdb05387bbd457ae6a47606cddcba813ba38f9fc');
INSERT INTO "events" VALUES(3,'facility','535001','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',2,1,'{"type":"facility","date":"2025-08-01","ccn":"535001","origin":"release","state":"WY","name":"Home 535001","chain":"Example Group"}','a47d6359275fce462f7f3d69946c921ad50d0199a22a22441385f213d07bb3bf');
INSERT INTO "events" VALUES(4,'survey','535001','2024-03-04','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',3,1,'{"type":"survey","date":"2024-03-04","ccn":"535001","kind":"standard","known_on":"2025-08-01","origin":"release","citations":["F800 D"]}','5a09ff9607d02c56980254f5be1f9d333c7b699f292c1ff47f72148fba37a4aa');
INSERT INTO "events" VALUES(5,'survey','535001','2025-03-03','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',2,1,'{"type":"survey","date":"2025-03-03","ccn":"535001","kind":"standard","known_on":"2025-08-01","origin":"release","citations":["F800 D"]}','65e8fd1e92543630610de216c6e60b7138cb3618cd6db0bbecdce67bf89895f0');
INSERT INTO "events" VALUES(6,'survey','535001','2025-07-10','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',4,1,'{"type":"survey","date":"2025-07-10","ccn":"535001","kind":"complaint","known_on":"2025-08-01","origin":"release","citations":["F689 J"]}','00ca1d19350b0931beebb9d42ba07e0b6859a562bf1c0e2489bf3e3046cb9f61');
INSERT INTO "events" VALUES(7,'staffing_hours','535001','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',2,1,'{"type":"staffing_hours","date":"2025-08-01","ccn":"535001","origin":"release","reported":{"rn":"1","total":"4","weekend":"3.5"},"adjusted":{"rn":"1","total":"4","weekend":"3.5"}}','e5e85c7e40993030c42cdd1548c5ff88b982d86fde4bf251b499e64395980961');
INSERT INTO "events" VALUES(8,'turnover','535001','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',2,1,'{"type":"turnover","date":"2025-08-01","ccn":"535001","origin":"release","total":"30.0","rn":"10.0","administrators":0}','91aced0ac84c24a81eb18f258879ac1d494f766c49937dadac3d2cddcafced47');
INSERT INTO "events" VALUES(9,'qm_refresh','535001','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','mds.csv','c9eb6b06bcfa6b10ed7b1ec47646fe9adb0e6d791a49127b20990eb008f4510f',2,1,'{"type":"qm_refresh","date":"2025-08-01","ccn":"535001","origin":"release","values":{"410":"2.5","434":null},"table":"mds"}','1bc7d938c79579ac413f2bdf97849e8a7757db2e2ab91d4eec5c08a9d226647e');
INSERT INTO "events" VALUES(10,'published','535001','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',2,1,'{"type":"published","date":"2025-08-01","ccn":"535001","covers":"chain citation_rows citations cycles disputes hours mds name overall provider roster score scores state survey_dates too_new turnover","origin":"release","overall":3,"cycles":[{"survey_date":"2025-03-03","points":79},{"survey_date":"2024-03-04"}]}','2a3fffa322f092244f5946839954078ae79af7f30687f2743762fdee7d0bbab7');
INSERT INTO "events" VALUES(11,'facility','535002','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',3,1,'{"type":"facility","date":"2025-08-01","ccn":"535002","origin":"release","state":"WY","name":"Home 535002"}','bf76ed1d8f0a05e542ea5bd8eb349eb72bf1f93a27216e40888d45c0d052b721');
INSERT INTO "events" VALUES(12,'survey','535002','2022-08-10','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',9,1,'{"type":"survey","date":"2022-08-10","ccn":"535002","kind":"complaint","known_on":"2025-08-01","origin":"release","citations":["F880 D"]}','01e401a5abb523e786b3b58575378511b6581796f3348ad9f67b0ac15dbf55cd');
INSERT INTO "events" VALUES(13,'survey','535002','2024-03-04','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',7,1,'{"type":"survey","date":"2024-03-04","ccn":"535002","kind":"standard","known_on":"2025-08-01","origin":"release","citations":["F800 D","F801 D"]}','12121ee2c903c773be65922199c7d3b786a365f9da5d1de5b40c21a03548a640');
INSERT INTO "events" VALUES(14,'survey','535002','2025-03-03','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',5,1,'{"type":"survey","date":"2025-03-03","ccn":"535002","kind":"standard","known_on":"2025-08-01","origin":"release","citations":["F800 D","F801 D"]}','ba9cfe512f56984d4a1b278e9e8c1991ab501fdd1cc46c3713a31e6e59a43d98');
INSERT INTO "events" VALUES(15,'survey','535002','2025-05-05','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',3,1,'{"type":"survey","date":"2025-05-05","ccn":"535002","kind":"standard","known_on":"2025-08-01","origin":"release"}','5dcd115530b6479bd1bea17fee91c5f61b622aaea4e45177821ede23f44390df');
INSERT INTO "events" VALUES(16,'survey','535002','2025-06-01','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',10,1,'{"type":"survey","date":"2025-06-01","ccn":"535002","kind":"complaint","known_on":"2025-08-01","origin":"release","citations":["F812 E"]}','d79378b3253888ee720c96e02d8f118ee38db7c1f1031a2098ed93f054206e1d');
INSERT INTO "events" VALUES(17,'staffing_hours','535002','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',3,1,'{"type":"staffing_hours","date":"2025-08-01","ccn":"535002","origin":"release"}','41560d88261d00d128967614b327c3ca885853222ebca0814aedaf369be74880');
INSERT INTO "events" VALUES(18,'turnover','535002','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',3,1,'{"type":"turnover","date":"2025-08-01","ccn":"535002","origin":"release","total_gap":"unstated","rn_gap":"unstated","administrators_gap":"unstated"}','d57c82c18ef1557ea26bed3fd8fe4b2d176dce4e1d4fbb1559a789eb51795b97');
INSERT INTO "events" VALUES(19,'published','535002','2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',3,1,'{"type":"published","date":"2025-08-01","ccn":"535002","covers":"chain citation_rows citations cycles disputes hours name overall provider roster score state survey_dates too_new turnover","origin":"release","cycles":[{"survey_date":"2025-05-05"},{"survey_date":"2025-03-03"}]}','56c6c5d7bc0546be51539577f4c26f153bdd18e867d1b9b722d2317a07596d36');
INSERT INTO "events" VALUES(20,'release_file',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','averages.csv','7c8ddacf7793db0b246a54f9c9f65b7a56738076922e9a1f07b2cb4f5318d9ad',NULL,1,'{"type":"release_file","date":"2025-08-01","table":"averages","origin":"release"}','9e564556c344c29c91008157bf6f5085e202d05524e2742e5b8a9aca42942372');
INSERT INTO "events" VALUES(21,'release_file',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','citations.csv','e6aafcfe9353a47b8349ae9136bf295d9458d32f0b57771b9610644264ce4122',NULL,1,'{"type":"release_file","date":"2025-08-01","table":"citations","origin":"release"}','7c209421b87ce4ac12c5d77fc23a8c4b676914b2e254c86e6004ffdfb5f56ab3');
INSERT INTO "events" VALUES(22,'release_file',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','cuts.csv','e3f4c902bd64c515edb03a555b8f80c99e25a03c696a89321860a88221c307de',NULL,1,'{"type":"release_file","date":"2025-08-01","table":"cut_points","origin":"release"}','c17f80d4cc41b679055df4c66966ab6912195f06cabbf5c5fb6fa79d8e080c50');
INSERT INTO "events" VALUES(23,'release_file',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','mds.csv','c9eb6b06bcfa6b10ed7b1ec47646fe9adb0e6d791a49127b20990eb008f4510f',NULL,1,'{"type":"release_file","date":"2025-08-01","table":"mds","origin":"release"}','aacf7f0a733703f06959e5645ff80de421810ded847d6f1115b64caef078abd0');
INSERT INTO "events" VALUES(24,'release_file',NULL,'2025-08-01','2025-08-01','2026-12-20T02:15:33Z','provider.csv','21b1161f9ba68b0a7e19126c4c50e7464c651f7ac9c8b21124b55eb70e23415a',NULL,1,'{"type":"release_file","date":"2025-08-01","table":"provider","origin":"release"}','70618d66b67507f58b6ff0807ca76347f9b3fa119c5d1982b6fbcb08c7e611d7');
INSERT INTO "events" VALUES(25,'citation_changed','535001','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','citations.csv','7060ab8be1f609eb9ce26539db423b7a84f120bd53260bae22776237f6c46942',4,1,'{"type":"citation_changed","date":"2025-10-01","ccn":"535001","survey_date":"2025-07-10","tag":"F689","origin":"release","kind":"complaint","citation":"F689 D"}','d9151595cbac6e40f309ca6273b050009dddcae399af0b23392c95b1f67615a3');
INSERT INTO "events" VALUES(26,'published','535001','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','provider.csv','cca6461b779a411233726531f49d74b80c76df6bf8693ca6f889eb2bfbe20fa4',2,1,'{"type":"published","date":"2025-10-01","ccn":"535001","covers":"chain citation_rows citations cycles disputes hours name overall provider roster score scores state survey_dates too_new turnover","origin":"release","overall":3,"cycles":[{"survey_date":"2025-03-03","points":79},{"survey_date":"2024-03-04"}]}','e2466ffeb1e164778454aa12b2bf2c949a7e468c86001b464c80e64021148455');
INSERT INTO "events" VALUES(27,'survey_withdrawn','535002','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','provider.csv','cca6461b779a411233726531f49d74b80c76df6bf8693ca6f889eb2bfbe20fa4',3,1,'{"type":"survey_withdrawn","date":"2025-10-01","ccn":"535002","survey_date":"2025-05-05","origin":"release"}','6e9765caca1273daad1d588df7f6be264105112430f529cae86f82006a1612fd');
INSERT INTO "events" VALUES(28,'aged_out','535002','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','citations.csv','7060ab8be1f609eb9ce26539db423b7a84f120bd53260bae22776237f6c46942',5,1,'{"type":"aged_out","date":"2025-10-01","ccn":"535002","survey_date":"2022-08-10","kind":"complaint","tags":["F880"],"origin":"release"}','156c6b85ac7ee4846cd3a8ef477b8c1b8aa67648214c3a0229ae66d3235bd271');
INSERT INTO "events" VALUES(29,'citation_changed','535002','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','citations.csv','7060ab8be1f609eb9ce26539db423b7a84f120bd53260bae22776237f6c46942',5,1,'{"type":"citation_changed","date":"2025-10-01","ccn":"535002","survey_date":"2025-06-01","tag":"F812","origin":"release","kind":"complaint"}','46ac148a8b2b822fa42ef7035f695e3a41f43da54562bb1dfb03b4f4ee822c61');
INSERT INTO "events" VALUES(30,'published','535002','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','provider.csv','cca6461b779a411233726531f49d74b80c76df6bf8693ca6f889eb2bfbe20fa4',3,1,'{"type":"published","date":"2025-10-01","ccn":"535002","covers":"chain citation_rows citations cycles disputes hours name overall provider roster score state survey_dates too_new turnover","origin":"release","cycles":[{"survey_date":"2025-03-03"},{"survey_date":"2024-03-04"}]}','daa887b96507d2d11c215f18f287bd3341cd40f5449a8de2ea62936af6004aac');
INSERT INTO "events" VALUES(31,'release_file',NULL,'2025-10-01','2025-10-01','2026-12-20T02:15:33Z','citations.csv','7060ab8be1f609eb9ce26539db423b7a84f120bd53260bae22776237f6c46942',NULL,1,'{"type":"release_file","date":"2025-10-01","table":"citations","origin":"release"}','3a19f12c4bea6f7a3245ac6abf8310e4eadd3d0c00d699d02929500dd356b7fe');
INSERT INTO "events" VALUES(32,'release_file',NULL,'2025-10-01','2025-10-01','2026-12-20T02:15:33Z','provider.csv','cca6461b779a411233726531f49d74b80c76df6bf8693ca6f889eb2bfbe20fa4',NULL,1,'{"type":"release_file","date":"2025-10-01","table":"provider","origin":"release"}','e8c42d8e214d5237571d4067726b2130477ba63e3d8ebefe6389a096d526deac');
INSERT INTO "events" VALUES(33,'dispute','535001','2025-09-01','2025-09-01','2026-12-20T02:15:33Z','citations.csv','11b0ce0c4520300b5ab8c2defd35d112e0ef56511100e41ea42f03f80b703502',4,1,'{"type":"dispute","date":"2025-09-01","ccn":"535001","survey_date":"2025-07-10","tag":"F689","origin":"release","kind":"complaint"}','d2fd4e359c555664dc251c6e27df6fffb2d8df36b93a07729ad285da80d88b96');
INSERT INTO "events" VALUES(34,'published','535001','2025-09-01','2025-09-01','2026-12-20T02:15:33Z','provider.csv','a661fb269a5a129f4fa83356c7611c9a6c843e27e654c8b00e3d72697b274716',2,1,'{"type":"published","date":"2025-09-01","ccn":"535001","covers":"chain citation_rows citations cycles disputes hours name overall provider roster score scores state survey_dates too_new turnover","origin":"release","overall":3,"cycles":[{"survey_date":"2025-03-03","points":79},{"survey_date":"2024-03-04"}]}','a8e4781a0c924a7e5d57890fcd54dea01d183782e294a47d76de8093dfcc3708');
INSERT INTO "events" VALUES(35,'published','535002','2025-09-01','2025-09-01','2026-12-20T02:15:33Z','provider.csv','a661fb269a5a129f4fa83356c7611c9a6c843e27e654c8b00e3d72697b274716',3,1,'{"type":"published","date":"2025-09-01","ccn":"535002","covers":"chain citation_rows citations cycles disputes hours name overall provider roster score state survey_dates too_new turnover","origin":"release","cycles":[{"survey_date":"2025-05-05"},{"survey_date":"2025-03-03"}]}','f73dc34bfee3589a975e86a2539dca702da26daeef3813056e7858287f10770f');
INSERT INTO "events" VALUES(36,'release_file',NULL,'2025-09-01','2025-09-01','2026-12-20T02:15:33Z','citations.csv','11b0ce0c4520300b5ab8c2defd35d112e0ef56511100e41ea42f03f80b703502',NULL,1,'{"type":"release_file","date":"2025-09-01","table":"citations","origin":"release"}','47d6a26bc6ed0148117793d6ca4cc9097934ae878d3c43d003fe81da77826d60');
INSERT INTO "events" VALUES(37,'release_file',NULL,'2025-09-01','2025-09-01','2026-12-20T02:15:33Z','provider.csv','a661fb269a5a129f4fa83356c7611c9a6c843e27e654c8b00e3d72697b274716',NULL,1,'{"type":"release_file","date":"2025-09-01","table":"provider","origin":"release"}','726dcc8230049a96f4fcbb3c4090fae47011bcac078f8dad5a8675c959ad03b4');
INSERT INTO "events" VALUES(38,'superseded','535001','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','release of 2025-10','',NULL,1,'{"type":"superseded","date":"2025-10-01","events":[25],"origin":"release","ccn":"535001"}','2531544af26638f641625fbe024c16340bbfb9263eb096873f1d7ee6ac8fbb4d');
INSERT INTO "events" VALUES(39,'idr_outcome','535001','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','release of 2025-10','',NULL,1,'{"type":"idr_outcome","date":"2025-10-01","ccn":"535001","survey_date":"2025-07-10","tag":"F689","outcome":"changed","origin":"release","kind":"complaint","severity":"D"}','4cf63d7fd99db347df35d7babe3a1bf59aefca06d0733e5d3bc82b6099bba9d7');
INSERT INTO "events" VALUES(40,'revisit','535002','2025-09-10','2025-09-10','2026-12-20T02:15:33Z','own.jsonl','c544284178f099f096be57bcc9a2902ae9032af957bc5f6cdfefcee2693fd165',1,1,'{"type":"revisit","date":"2025-09-10","ccn":"535002","survey_date":"2025-03-03","number":2}','15ad3843c7f224b3fcd73d4c317cf12923f3c8c2fa14542ec1b0fd3ceaa523ee');
INSERT INTO "events" VALUES(41,'retraction','535002','2025-10-10','2025-10-10','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',1,1,'{"type":"retraction","date":"2025-10-10","event":40,"ccn":"535002"}','b465e58899cbe4762d495319dce1e06791b48c821394c75da382f7a9175d880b');
INSERT INTO "events" VALUES(42,'special_focus','535002','2025-10-10','2025-10-10','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',2,1,'{"type":"special_focus","date":"2025-10-10","ccn":"535002","status":"entered","note":"café"}','e8947bdb8a174c25daf82c305166fc428baf618138425e2bca6bb607018025e1');
INSERT INTO "events" VALUES(43,'closure','535002','2025-11-10','2025-11-10','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',3,1,'{"type":"closure","date":"2025-11-10","ccn":"535002"}','ccc191197cbdfb365dcdcf8614b89a043dd456e863e861b233c535f0b0cbc55a');
INSERT INTO "events" VALUES(44,'oscar_staffing','535002','2025-09-01','2025-09-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',4,1,'{"type":"oscar_staffing","date":"2025-09-01","ccn":"535002","reported":{"rn":"1","total":"4"},"expected":{"rn":"1","total":"4"}}','3b61f65f2ad38dbf9ec37f1a69046fb0b7650bab5103282db03d09804287c56e');
INSERT INTO "events" VALUES(45,'qm_refresh','535002','2025-10-01','2025-10-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',5,1,'{"type":"qm_refresh","date":"2025-10-01","ccn":"535002","quarters":{"410":[{"value":"2","denominator":30,"quarter":"2025Q1"}]}}','6dc5ff4964a026dfcb76672ded7a8f348f27e0b4a0e620bbb8a552ee9a2651a9');
INSERT INTO "events" VALUES(46,'facility_id','535002','2024-01-01','2024-01-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',6,1,'{"type":"facility_id","date":"2024-01-01","ccn":"535002","state":"WY","facility_id":"WY0042"}','e6eaa04acfe25460400fe0485ca5e5883472b64cd81640b8d315c610bcfce512');
INSERT INTO "events" VALUES(47,'no_submission','535002','2024-02-15','2024-02-15','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',7,1,'{"type":"no_submission","date":"2024-02-15","ccn":"535002","quarter":"2023Q4"}','647105f7b332886dc8eaf90e708b1fd04996d1fdd6a98881814259d7363a01bc');
INSERT INTO "events" VALUES(48,'pbj_submitted','535002','2024-05-14','2024-05-14','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',8,1,'{"type":"pbj_submitted","date":"2024-05-14","ccn":"535002","quarter":"2024Q1"}','2697bdf8d15f465ebfbce30b03c9d2feafd85c7ea2cf72f8ee2bd9d2c10c8257');
INSERT INTO "events" VALUES(49,'pbj_quarter','535002','2024-07-01','2024-07-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',9,1,'{"type":"pbj_quarter","date":"2024-07-01","ccn":"535002","quarter":"2024Q1","all_days":{"resident_days":910,"rn":"728","lpn":"728","aide":"2184"},"weekends":{"resident_days":260,"rn":"200","lpn":"208","aide":"624"},"days_without_rn":["2024-03-02"]}','50b5eff734c7907452ef9aba3661b88beaa71a879e5ae4c7652f322d99b5e1c6');
INSERT INTO "events" VALUES(50,'case_mix_index','535002','2024-07-01','2024-07-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',10,1,'{"type":"case_mix_index","date":"2024-07-01","ccn":"535002","quarter":"2024Q1","index":"1.35"}','93685fd4e5c2d27df1308f89c3d2f5e1c89fcb2d5e057122ef810ad95c5db683');
INSERT INTO "events" VALUES(51,'averages',NULL,'2024-07-01','2024-07-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',11,1,'{"type":"averages","date":"2024-07-01","state":"NATION","case_mix":{"rn":"0.67","total":"3.83","weekend":"3.4"},"reported":{"rn":"0.68","total":"3.86","weekend":"3.42"},"case_mix_index":"1.38"}','61529c12ce40750eb71c7ffaf530b2e83a898e7ab8180c56bec49e12fa10e90e');
INSERT INTO "events" VALUES(52,'audit','535002','2024-09-10','2024-09-10','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',12,1,'{"type":"audit","date":"2024-09-10","ccn":"535002","kind":"pbj","quarter":"2024Q1"}','e54d230103837826fb07c8b233f34b6e78ca1d54ccd7a9d3fb41a8259f83ec48');
INSERT INTO "events" VALUES(53,'vbp_year',NULL,'2009-06-01','2009-06-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',13,1,'{"type":"vbp_year","date":"2009-06-01","year":0,"first":"2008-07-01","last":"2009-06-30"}','3ed56849baf5be85d899aefe9c44313926e2408b2de77ac1994162c54419004d');
INSERT INTO "events" VALUES(54,'vbp_year',NULL,'2009-06-01','2009-06-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',14,1,'{"type":"vbp_year","date":"2009-06-01","year":1,"first":"2009-07-01","last":"2010-06-30"}','d26f787fbb2754cc2276c3885c9fd31777051e109914a95f492fd1d3c182bfe2');
INSERT INTO "events" VALUES(55,'vbp_enrolment','526401','2009-06-01','2009-06-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',15,1,'{"type":"vbp_enrolment","date":"2009-06-01","ccn":"526401","group":"demonstration"}','88341aefa349fe1fef4265344274440d13ed646ff0ed7313f3175ca14205fdfe');
INSERT INTO "events" VALUES(56,'vbp_enrolment','526402','2009-06-01','2009-06-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',16,1,'{"type":"vbp_enrolment","date":"2009-06-01","ccn":"526402","group":"comparison"}','99348e0dd6ae0440d759480ffdd8c47b8102b85e28bb10d35c6e19431a064f81');
INSERT INTO "events" VALUES(57,'vbp_life_safety','526401','2010-02-01','2010-02-01','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',17,1,'{"type":"vbp_life_safety","date":"2010-02-01","ccn":"526401","tag":"K062","severity":"E"}','e93823e3c1c79be594f569e20a40f03ee40fd42ba1513cbd48058e8d5a4fba71');
INSERT INTO "events" VALUES(58,'vbp_mds_rate','526401','2010-06-30','2010-06-30','2026-12-20T02:15:33Z','own.jsonl','131acdab0246cec9b922bc1eb10c1256df0e48340b5ade01295a90df7db86ee4',18,1,'{"type":"vbp_mds_rate","date":"2010-06-30","ccn":"526401","measure":"catheter","rate":"5.2","sample":140}','3bb1437a47383a42377ac8be499495da2a98ad7a8f3897f84b6b88a748a1d4a9');
INSERT INTO "events" VALUES(59,'facility','535002','2025-03-31','2025-07-01','2026-12-20T02:15:33Z','detail.csv','a1494d1e449bb72570148048cad975c796318d89aa5d75add0c65e11e433dbf0',2,1,'{"type":"facility","date":"2025-03-31","ccn":"535002","known_on":"2025-07-01"}','4f4e23ab11245c6c5a39c4997cf50acb44ce1298af103e77943f4af6593484ea');
INSERT INTO "events" VALUES(60,'pbj_payroll','535002','2025-03-31','2025-07-01','2026-12-20T02:15:33Z','detail.csv','a1494d1e449bb72570148048cad975c796318d89aa5d75add0c65e11e433dbf0',2,1,'{"type":"pbj_payroll","date":"2025-03-31","ccn":"535002","quarter":"2025Q1","source":"employee_detail","shifts":["19d2a2b7a7 7 0:800 6:800 12:800 18:800 24:800 31:800 37:800 43:800 49:800 55:800 59:800 65:800 71:800 77:800 83:800 89:800"],"known_on":"2025-07-01"}','96b9aa42d97c59a2dbdbc2b5fbc146c4df594af9aec7ac8ee8cb72d609e7fa57');
INSERT INTO "events" VALUES(61,'census','535002','2025-03-31','2025-03-31','2026-12-20T02:15:33Z','census.csv','a65ed524bebc102e2ec940b1861475a0b500cc863362b33843d48f51a8672b2c',2,1,'{"type":"census","date":"2025-03-31","ccn":"535002","quarter":"2025Q1","residents":[9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9]}','4ee1f2aaa279831abd3a4a983e7bf2441cdfce5bb7723b94bd45ecb58a0805f9');
INSERT INTO "events" VALUES(62,'edition',NULL,'2025-11-01','2025-11-01','2026-12-20T02:15:33Z','own.toml','755e237f0d888eac767183e259317aeaca641287eb70066ff98154f0df6b7afd',1,1,'{"type":"edition","date":"2025-11-01","name":"own.toml","first":"2025-11","toml":"[edition]\nfrom = \"2025-11\"\n[staffing]\naudit_months = 4\n"}','775f3800f7052a8d15b11f0adb2acc0fbc24bee0f8d8cafdf96cece47eae0bfb');
INSERT INTO "events" VALUES(63,'refresh',NULL,'2026-01-01','2026-01-01','2026-12-20T02:15:34Z','fivestar refresh','',NULL,1,'{"type":"refresh","date":"2026-01-01"}','bd641b5440d7f56731c79703f2a477338faf653e3df4ae8ec69c3079e970a4a6');
CREATE TABLE "meta" (
   "key" TEXT PRIMARY KEY,
   "value" TEXT
);
INSERT INTO "meta" VALUES('version','1:a9a07adc6b0e8136497850e603c6b27c846e27229d85c1b3a499f7c9c0039d36');
INSERT INTO "meta" VALUES('current','2026-01');
INSERT INTO "meta" VALUES('last','2026-01');
CREATE TABLE "ratings" (
   "ccn" TEXT PRIMARY KEY,
   "name" TEXT,
   "state" TEXT,
   "refresh" TEXT,
   "overall" INTEGER,
   "inspection" INTEGER,
   "staffing" INTEGER,
   "quality" INTEGER,
   "long_stay" INTEGER,
   "short_stay" INTEGER,
   "inspection_score" REAL,
   "staffing_score" INTEGER,
   "quality_score" REAL,
   "abuse_icon" INTEGER,
   "rn_hprd" REAL,
   "total_hprd" REAL,
   "weekend_hprd" REAL,
   "inspection_basis" TEXT,
   "staffing_basis" TEXT,
   "quality_basis" TEXT,
   "long_stay_basis" TEXT,
   "short_stay_basis" TEXT,
   "long_stay_score" INTEGER,
   "short_stay_score" INTEGER,
   "rn_staffing" INTEGER,
   "staffing_low" INTEGER,
   "staffing_high" INTEGER,
   "quality_low" INTEGER,
   "quality_high" INTEGER,
   "inspection_star" TEXT,
   "inspection_since" TEXT,
   "inspection_uncapped" INTEGER,
   "inspection_by_cut_points" INTEGER,
   "special_focus" INTEGER,
   "unrated" TEXT,
   "unconfirmed" TEXT,
   "chain" TEXT,
   "chain_id" TEXT,
   "in_release" INTEGER,
   "cms_overall" INTEGER,
   "cms_inspection" INTEGER,
   "cms_staffing" INTEGER,
   "cms_quality" INTEGER,
   "cms_long_stay" INTEGER,
   "cms_short_stay" INTEGER,
   "cms_rn_staffing" INTEGER,
   "cms_inspection_score" REAL,
   "cms_abuse_icon" INTEGER
);
INSERT INTO "ratings" VALUES('535001','Home 535001','WY','2026-01',5,4,5,NULL,NULL,NULL,7.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'held','2025-10',4,4,0,NULL,NULL,'Example Group',NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE "ratings_history" (
   "ccn" TEXT,
   "name" TEXT,
   "state" TEXT,
   "refresh" TEXT,
   "overall" INTEGER,
   "inspection" INTEGER,
   "staffing" INTEGER,
   "quality" INTEGER,
   "long_stay" INTEGER,
   "short_stay" INTEGER,
   "inspection_score" REAL,
   "staffing_score" INTEGER,
   "quality_score" REAL,
   "abuse_icon" INTEGER,
   "rn_hprd" REAL,
   "total_hprd" REAL,
   "weekend_hprd" REAL,
   "inspection_basis" TEXT,
   "staffing_basis" TEXT,
   "quality_basis" TEXT,
   "long_stay_basis" TEXT,
   "short_stay_basis" TEXT,
   "long_stay_score" INTEGER,
   "short_stay_score" INTEGER,
   "rn_staffing" INTEGER,
   "staffing_low" INTEGER,
   "staffing_high" INTEGER,
   "quality_low" INTEGER,
   "quality_high" INTEGER,
   "inspection_star" TEXT,
   "inspection_since" TEXT,
   "inspection_uncapped" INTEGER,
   "inspection_by_cut_points" INTEGER,
   "special_focus" INTEGER,
   "unrated" TEXT,
   "unconfirmed" TEXT,
   "chain" TEXT,
   "chain_id" TEXT,
   "in_release" INTEGER,
   "cms_overall" INTEGER,
   "cms_inspection" INTEGER,
   "cms_staffing" INTEGER,
   "cms_quality" INTEGER,
   "cms_long_stay" INTEGER,
   "cms_short_stay" INTEGER,
   "cms_rn_staffing" INTEGER,
   "cms_inspection_score" REAL,
   "cms_abuse_icon" INTEGER,
   PRIMARY KEY ("refresh", "ccn")
);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2025-08',2,1,5,NULL,NULL,NULL,60.25,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-08',1,1,0,NULL,NULL,'Example Group',NULL,1,3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2025-09',5,5,5,NULL,NULL,NULL,4.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-09',5,5,0,NULL,NULL,'Example Group',NULL,1,3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2025-10',5,4,5,NULL,NULL,NULL,7.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-10',4,4,0,NULL,NULL,'Example Group',NULL,1,3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535002',NULL,'WY','2025-07',NULL,NULL,1,NULL,NULL,NULL,NULL,45,NULL,0,0.15802,0.15802,0.13675,NULL,'computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535002','Home 535002','WY','2025-08',3,4,1,NULL,NULL,NULL,9.0,NULL,NULL,0,0.15802,0.15802,0.13675,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-08',4,4,0,NULL,NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535002','Home 535002','WY','2025-09',3,4,1,NULL,NULL,NULL,8.0,NULL,NULL,0,0.15802,0.15802,0.13675,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-09',4,4,0,NULL,NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535002','Home 535002','WY','2025-10',4,4,NULL,NULL,NULL,NULL,11.0,NULL,NULL,0,NULL,NULL,NULL,'computed',NULL,NULL,NULL,'computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,'cut_points','2025-10',4,4,0,NULL,'quality',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2025-11',5,4,5,NULL,NULL,NULL,7.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'held','2025-10',4,4,0,NULL,NULL,'Example Group',NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535002','Home 535002','WY','2025-11',NULL,NULL,NULL,NULL,NULL,NULL,8.0,NULL,NULL,0,NULL,NULL,NULL,'computed',NULL,NULL,NULL,'computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,4,1,'special_focus','quality',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2025-12',5,4,5,NULL,NULL,NULL,7.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'held','2025-10',4,4,0,NULL,NULL,'Example Group',NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "ratings_history" VALUES('535001','Home 535001','WY','2026-01',5,4,5,NULL,NULL,NULL,7.0,325,NULL,0,1.0,4.0,3.5,'computed','computed',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'held','2025-10',4,4,0,NULL,NULL,'Example Group',NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX "idx_events_ccn"
    ON "events" ("ccn");
CREATE INDEX "idx_events_type_known_on"
    ON "events" ("type", "known_on");
CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'the events table is append-only'); END;
CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'the events table is append-only'); END;
CREATE TRIGGER events_no_replace BEFORE INSERT ON events WHEN NEW.seq BETWEEN 1 AND (SELECT max(seq) FROM events) BEGIN SELECT RAISE(ABORT, 'the events table is append-only'); END;
CREATE INDEX "idx_ratings_history_ccn"
    ON "ratings_history" ("ccn");
CREATE INDEX "idx_changes_ccn"
    ON "changes" ("ccn");
COMMIT;
