(* The results of "On Interim Envy-Free Allocation Lotteries" (Caragiannis, Kanellopoulos and
   Kyropoulou, EC 2021), in the paper's order. The statements use only the terms of Terms.v and of
   this file. The other files hold the proofs. They are not imported, so they cannot change how a
   statement reads.

   Values, probabilities and payments are rational, so nothing is claimed of irrational ones. No
   algorithm or running time is stated. An Example after a general theorem shows that its
   hypotheses can be met. *)
From Coq Require Import List PeanoNat QArith.
From Companion Require Import Terms.
From Companion Require Lotteries Small Families Prices Cruse Oracle Cycles Kinds Optimum Repair.
From Companion Require Matchings Examples.
Import ListNotations.
Open Scope Q_scope.

Definition abc := singles [0; 1; 2]%nat.
Definition acb := singles [0; 2; 1]%nat.
Definition bac := singles [1; 0; 2]%nat.
Definition bca := singles [1; 2; 0]%nat.
Definition coin : outcomes := [(1 # 2, abc); (1 # 2, acb)].  (* 1 # 2 is the fraction 1/2. *)

(* The left halves of Tables 1 and 2 are the same. *)
Definition left_table := table [[1 # 3; 2 # 3; 0]; [0; 1 # 2; 1 # 2]; [0; 1 # 2; 1 # 2]].
Definition table_1_right := table [[1 # 3; 2 # 3; 0]; [0; 2 # 3; 1 # 3]; [1 # 4; 1 # 2; 1 # 4]].
Definition table_2_right := table [[1 # 4; 3 # 4; 0]; [0; 1 # 2; 1 # 2]; [0; 1 # 2; 1 # 2]].

(** * Section 3 *)

Theorem lemma_3_1 : forall I L, lottery I L -> iEF I L -> ex_ante_envy_free I L.
Proof. exact Lotteries.iEF_is_ex_ante. Qed.

Theorem lemma_3_2 : forall I L, lottery I L -> ex_post_envy_free I L -> iEF I L.
Proof. exact Lotteries.ex_post_is_iEF. Qed.

Example lemma_3_2_applies : let I := table [[1; 0]; [0; 1]] in
  let L := [(1, singles [0; 1]%nat)] in lottery I L /\ ex_post_envy_free I L.
Proof. exact Examples.an_envy_free_lottery. Qed.

(* This instance and lottery also meet the hypotheses of Lemmas 3.1, 3.4 and 3.6. *)
Theorem lemma_3_3 : matching_instance left_table 3 /\
  (lottery left_table coin /\ iEF left_table coin) /\
  ~ exists A, allocation left_table A /\ envy_free left_table A.
Proof. exact (conj Small.left_normal (conj Small.coin_is_iEF Small.no_envy_free)). Qed.

Theorem lemma_3_4 : forall I L A, lottery I L -> iEF I L -> In A (support L) -> proportional I A.
Proof. exact Lotteries.iEF_is_proportional. Qed.

Theorem lemma_3_5 : matching_instance table_1_right 3 /\
  (allocation table_1_right acb /\ proportional table_1_right acb) /\
  ~ exists L, lottery table_1_right L /\ iEF table_1_right L.
Proof. exact Small.proportional_only. Qed.

(* Side condition: i and k differ, so n is at least 2. For one agent 1 - 2/n is negative. *)
Theorem lemma_3_6 : forall I L A i k, normalised I -> lottery I L -> iEF I L -> In A (support L) ->
  (i < agents I)%nat -> (k < agents I)%nat -> i <> k ->
  worth I i (share A k) - utility I A i <= 1 - 2 / number (agents I).
Proof. exact Lotteries.envy_bound. Qed.

Theorem lemma_3_6_is_tight : forall n, (2 <= n)%nat ->
  exists I L A, matching_instance I n /\ lottery I L /\ iEF I L /\ In A (support L) /\
    worth I 0 (share A 1) - utility I A 0 == 1 - 2 / number n.
Proof. exact Families.envy_reached. Qed.

(** * Section 4 *)

Theorem theorem_4_1 : forall n, (3 <= n)%nat ->
  exists I, matching_instance I n /\ (exists L, lottery I L /\ iEF I L) /\
    forall L, lottery I L -> iEF I L -> ~ ex_post_efficient I L /\ ~ ex_ante_efficient I L.
Proof. exact Families.inefficient. Qed.

(* No allocation has more than n times the welfare of any iEF lottery. The paper assumes
   normalised values, but it is enough that none is negative, and that there is an agent. *)
Theorem theorem_4_2 : forall I L A, (0 < agents I)%nat -> nonnegative I ->
  lottery I L -> iEF I L -> allocation I A ->
  utilitarian I A <= number (agents I) * expected L (utilitarian I) /\
  egalitarian I A <= number (agents I) * expected L (egalitarian I) /\
  forall low high, below_nash I A low -> (forall B, In B (support L) -> above_nash I B (high B)) ->
    low <= number (agents I) * expected L high.
Proof. exact Prices.price_at_most_n. Qed.

(* Lemma 3.3 gives the other hypotheses. *)
Example theorem_4_2_applies : allocation left_table abc /\ below_nash left_table abc (2 # 5) /\
  forall B, In B (support coin) -> above_nash left_table B (1 # 2).
Proof. exact Examples.nash_bounds. Qed.

(* The price is at least n/15, for every n from 4 on. *)
Theorem theorem_4_3 : forall n, (4 <= n)%nat -> exists I c, matching_instance I n /\
  number n <= 15 * c /\ price_at_least I (utilitarian I) c.
Proof. exact Prices.linear_utilitarian_price. Qed.

(* The instance of the paper's proof,
  with its two welfares. Side condition: epsilon is at most 1/(2k),
   so that no value is negative. *)
Theorem theorem_4_3_figures : forall k epsilon, let K := number k in
  (0 < k)%nat -> 0 < epsilon <= 1 / (2 * K) ->
  exists I, matching_instance I (2 * k) /\
    (forall i j, (i < 2 * k)%nat -> (j < 2 * k)%nat -> value I i j ==
       if i <? k then one_if (j =? i) * K / (K + 1) + one_if (j =? k + i) / (K + 1)
       else if j <? k then 1 / (2 * K) + epsilon else 1 / (2 * K) - epsilon) /\
    (exists A, matching I A /\ utilitarian I A == K * K / (K + 1) + (1 # 2) - K * epsilon) /\
    (exists L, lottery I L /\ iEF I L) /\
    forall L, lottery I L -> iEF I L ->
      expected L (utilitarian I) <= K / (K + 1) + (1 # 2) + K * epsilon.
Proof. exact Families.utilitarian_figures. Qed.

Example theorem_4_3_figures_apply : 0 < 1 # 100 <= 1 / (2 * number 2).
Proof. easy. Qed.

(* The price is at least n/6. *)
Theorem theorem_4_4 : forall n, (4 <= n)%nat -> exists I c, matching_instance I n /\
  number n <= 6 * c /\ price_at_least I (egalitarian I) c.
Proof. exact Prices.linear_egalitarian_price. Qed.

(* The price is at least the square root of n/20. *)
Theorem theorem_4_5 : forall n, (4 <= n)%nat -> exists I c, matching_instance I n /\
  0 < c /\ number n <= 20 * (c * c) /\ nash_price_at_least I c.
Proof. exact Prices.root_nash_price. Qed.

(** * Our Theorem B, in docs/explanation/results.md: the average Nash price is linear in n *)

(* In some instance with n = 2k + 2, the best Nash product is (k(k + 1))^k times that of every
   iEF outcome. So the price is at least the n-th root of that number, which is at least 3k/4. *)
Theorem theorem_B_even : forall k, (0 < k)%nat -> exists I, matching_instance I (2 * k + 2) /\
  (exists fair, let best := power (number k * (number k + 1)) k * fair in 0 < fair /\
     (exists L, lottery I L /\ iEF I L) /\
     (forall L A, lottery I L -> iEF I L -> In A (support L) -> nash_product I A == fair) /\
     (exists A, allocation I A /\ nash_product I A == best) /\
     (forall A, allocation I A -> nash_product I A <= best)) /\
  nash_price_at_least I ((3 # 4) * number k).
Proof. exact Prices.even_price. Qed.

(* The ratio of that root to n tends to 1/2. *)
Theorem theorem_B_limit :
  (forall k, power (number k * (number k + 1)) k <= power (number (2 * k + 2) / 2) (2 * k + 2)) /\
  forall c, 0 <= c < 1 # 2 -> exists start, forall k, (start <= k)%nat ->
    power (c * number (2 * k + 2)) (2 * k + 2) <= power (number k * (number k + 1)) k.
Proof. exact (conj Prices.ratio_at_most Prices.ratio_limit). Qed.

(* With n = 2k + 3, the price is at least k/2. *)
Theorem theorem_B_odd : forall k, (0 < k)%nat ->
  exists I, matching_instance I (2 * k + 3) /\ nash_price_at_least I (number k / 2).
Proof. exact Prices.odd_price. Qed.

(** * Section 5 *)

(* Theorem 5.1 is about running time, and is neither proved nor refuted here. Its LP (1) has the
   right constraints: only matchings matter, and on those the constraints say iEF. *)
Theorem only_matchings_matter : forall I n, matching_instance I n ->
  (forall A, matching I A -> allocation I A) /\
  forall L A, lottery I L -> iEF I L -> In A (support L) -> matching I A.
Proof. exact Matchings.only_matchings_matter. Qed.

Theorem lp_1_is_iEF : forall I L, lottery_over (matching I) L ->
  iEF I L <->
  lp_solution I (map (fun o => {| outcome := snd o; weight := fst o; money _ := 0 |}) L).
Proof. exact Repair.lp_1_is_iEF. Qed.

Example lp_1_applies : lottery_over (matching left_table) coin.
Proof. exact Examples.coin_of_matchings. Qed.

(* A solution of the relaxation of program (5) meets every envy row of an instance that has no iEF
   lottery. Only that is proved here. The paper's algorithm takes the relaxation as its oracle, and
   so accepts that solution; docs/explanation/paper.md has the argument. *)
Theorem theorem_5_1_algorithm_fails : exists I t, matching_instance I 3 /\ relaxed_solution 3 t /\
  (forall i k j, In (i, k) (pairs 3) -> 0 <= sum (pairs 3) (fun v =>
     one_if (fst v =? j) * t (i, k) v * (value I i j - value I i (snd v)))) /\
  ~ exists L, lottery I L /\ iEF I L.
Proof. exact Oracle.algorithm_fails. Qed.

Theorem theorem_5_3 : forall N T,
  Nat.Even N -> doubly_stochastic (upto N) T -> centrosymmetric N T ->
  exists terms : list (Q * (nat -> nat)),
    (forall w f, In (w, f) terms ->
       0 < w /\ permutation N f /\ centrosymmetric N (permutation_matrix f)) /\
    sum terms fst == 1 /\
    forall u v, (u < N)%nat -> (v < N)%nat ->
      T u v == sum terms (fun t => fst t * permutation_matrix (snd t) u v).
Proof. exact Cruse.cruse. Qed.

Example theorem_5_3_applies : let T (u v : nat) := if u =? v then 1 # 2 else 1 # 6 in
  Nat.Even 4 /\ doubly_stochastic (upto 4) T /\ centrosymmetric 4 T.
Proof. exact Examples.a_centrosymmetric_matrix. Qed.

Theorem lemma_5_4 : forall n t, extreme_solution n t -> integral n t.
Proof. exact Cruse.extreme_is_integral. Qed.

Example lemma_5_4_applies : exists t, extreme_solution 3 t.
Proof. exact Examples.an_extreme_solution. Qed.

(* Theorem 5.5 and Lemma 6.10 are about running time, and are neither proved nor refuted here. The
   proof of the first needs program (5) to solve 2EBM, and the paper refers to it for the second.
   But an integral solution reaches 6 where every matching has at most 2. *)
Theorem program_5_is_not_2EBM : exists psi t, relaxed_solution 3 t /\ integral 3 t /\
  program_value 3 psi t == 6 /\ forall b, permutation 3 b -> pair_weight 3 psi b <= 2.
Proof. exact Oracle.program_5_fails. Qed.

(** * Section 6 *)

(* Plain iEF and Definitions 6.1 and 6.2 are cases of Definition 6.3. Section 6.2 is stated so. *)
Theorem payments_are_C_payments : forall I L,
  (iEF I L <-> iEF_C I 0 L (fun _ _ => 0)) /\
  (forall p, iEF_A I L p <-> iEF_C I 0 L (per_agent p)) /\
  (forall p, iEF_B I L p <-> iEF_C I 0 L (per_bundle p)).
Proof. exact Lotteries.all_are_C. Qed.

Theorem theorem_6_5 : forall I L, lottery I L -> let n := agents I in
  ((exists p, iEF_A I L p) <->
     forall (S : nat -> bundle) sigma,
       (forall i, (i < n)%nat -> 0 < chance L i (S i)) -> permutation n sigma ->
       sum (upto n) (fun i => given L i (S i) (fun A => worth I i (share A (sigma i))))
       <= sum (upto n) (fun i => worth I i (S i))) /\
  ((exists p, iEF_A I L p) <-> no_positive_cycle I (interim_envy I L)).
Proof. exact Cycles.characterisation. Qed.

Example theorem_6_5_applies : (lottery left_table coin /\ exists p, iEF_A left_table coin p) /\
  lottery left_table [(1, bac)] /\
  ~ no_positive_cycle left_table (interim_envy left_table [(1, bac)]).
Proof. exact Examples.both_sides_of_6_5. Qed.

(* Among matchings only a-b-c and a-c-b are envy-freeable, and the first agent then needs 1/3 more
   than the second. *)
Theorem example_6_6_subsidy :
  (forall A p, matching left_table A -> envy_free_with left_table A p ->
     (A = abc \/ A = acb) /\ p 1%nat + (1 # 3) <= p 0%nat) /\
  (forall A, A = abc \/ A = acb -> envy_free_with left_table A (fun i => nth i [1 # 3; 0; 0] 0)) /\
  lottery left_table coin /\ iEF left_table coin.
Proof. exact Small.subsidy_example. Qed.

(* Every envy-free matching with a rent of 1 leaves the last two agents 0. The coin gives 1/12. *)
Theorem example_6_6_rent : let I := table_2_right in
  (forall A p, matching I A -> envy_free_with I A p ->
     (forall i, (i < 3)%nat -> p i <= 0) -> sum (upto 3) p == -1 ->
     utility I A 1 + p 1%nat == 0 /\ utility I A 2 + p 2%nat == 0) /\
  (forall A, A = abc \/ A = acb -> envy_free_with I A (fun i => nth i [0; -1 # 2; -1 # 2] 0)) /\
  let shares i := nth i [-1 # 6; -5 # 12; -5 # 12] 0 in
  forall p, p = per_agent shares \/ p = per_bundle (fun S => shares (hd O S)) ->
    rent_pair I 1 0 coin p /\ forall i, (i < 3)%nat -> net_utility I coin p i == 1 # 12.
Proof. exact Small.rent_example. Qed.

(* The example says that on the right, too, only a-b-c and a-c-b are envy-freeable. That is
   false. *)
Theorem example_6_6_misses_two_matchings : forall A, A = bac \/ A = bca ->
  exists p, matching table_2_right A /\ envy_free_with table_2_right A p.
Proof. exact Small.also_envy_freeable. Qed.

(* Both kinds of payments allow a pair, and one pair of the first kind beats a bound that holds
   for every pair of the second kind. A pair's outcomes are matchings. Its numbers are rational, and
   as the conditions are not linear, that is a real restriction of the bound. *)
Definition cheaper {X Y} (first : X -> payments) (second : Y -> payments) : Prop :=
  exists I bound, matching_instance I 3 /\
    (exists L p, subsidy_pair I 0 L (first p) /\ cost I L (first p) < bound) /\
    (exists L p, subsidy_pair I 0 L (second p)) /\
    forall L p, subsidy_pair I 0 L (second p) -> bound <= cost I L (second p).
Definition happier {X Y} (first : X -> payments) (second : Y -> payments) : Prop :=
  exists I bound, matching_instance I 3 /\
    (exists L p, rent_pair I 1 0 L (first p) /\ bound < least_utility I L (first p)) /\
    (exists L p, rent_pair I 1 0 L (second p)) /\
    forall L p, rent_pair I 1 0 L (second p) -> least_utility I L (second p) <= bound.

Theorem theorem_6_7 : cheaper per_bundle per_agent /\ happier per_bundle per_agent.
Proof. exact (conj Kinds.B_is_cheaper Kinds.B_is_happier). Qed.

Theorem theorem_6_8 : cheaper per_agent per_bundle /\ happier per_agent per_bundle.
Proof. exact (conj Kinds.A_is_cheaper Kinds.A_is_happier). Qed.

(* The pair that the paper's algorithm should return exists. We read OPT as the infimum over iEF
   pairs, and assume that it is rational. If OPT is read as the value of LP (14) instead, the
   statement is Lemma 6.11. *)
Theorem theorem_6_9 : forall I OPT epsilon, 0 < epsilon -> optimal_subsidy I OPT ->
  exists L p, subsidy_pair I epsilon L p /\ cost I L p == OPT.
Proof. exact Optimum.subsidy_at_optimum. Qed.

Example theorem_6_9_applies : optimal_subsidy (table [[1; 0]; [1; 0]]) 1.
Proof. exact Examples.an_optimal_subsidy. Qed.

(* An epsilon-iEF pair has the value of any solution Z of LP (14), extreme or not. *)
Theorem lemma_6_11 : forall I epsilon Z, 0 < epsilon -> lp_solution I Z ->
  (forall c i, In c Z -> (i < agents I)%nat -> 0 <= money c i) ->
  exists L p, subsidy_pair I epsilon L p /\ cost I L p == lp_cost I Z.
Proof. exact Repair.subsidy_from_lp. Qed.

(* This solution pays in a matching that it does not draw. *)
Example lemma_6_11_applies : let I := table [[2; 1; 0]; [4; 0; 1]; [3; 3; 2]] in exists Z,
  lp_solution I Z /\ (forall c i, In c Z -> (i < 3)%nat -> 0 <= money c i) /\ lp_cost I Z == 2 /\
  NoDup (map outcome Z) /\ exists c, In c Z /\ weight c == 0 /\ 0 < money c 1.
Proof. exact Examples.an_lp_solution. Qed.

(* The pair that the paper's algorithm should return exists. We read its "expected value" as the
   least expected utility. As for Lemma 6.11, OPT is what a solution of an LP reaches. The paper
   does not write that LP down; it is LP (14) with a rent. Side conditions: there is an agent, and
   the LP has a solution. *)
Theorem theorem_6_12 : forall I R OPT epsilon Z, (0 < agents I)%nat -> 0 < epsilon ->
  lp_solution I Z -> (forall c i, In c Z -> (i < agents I)%nat -> money c i <= 0) ->
  lp_cost I Z == - R -> (forall i, (i < agents I)%nat -> OPT <= lp_utility I Z i) ->
  exists L p, rent_pair I R epsilon L p /\ OPT - epsilon <= least_utility I L p.
Proof. exact Repair.rent_from_lp. Qed.

Example theorem_6_12_applies : let I := table_2_right in exists Z, lp_solution I Z /\
  (forall c i, In c Z -> (i < 3)%nat -> money c i <= 0) /\ lp_cost I Z == -1 /\
  forall i, (i < 3)%nat -> 1 # 12 <= lp_utility I Z i.
Proof. exact Examples.an_lp_rent. Qed.

(* If OPT is read as the supremum over iEF pairs, the statement only restates that definition. *)
Theorem theorem_6_12_from_supremum :
  forall I R OPT epsilon, 0 < epsilon -> optimal_utility I R OPT ->
  exists L p, rent_pair I R epsilon L p /\ OPT - epsilon <= least_utility I L p.
Proof. exact Optimum.rent_near_optimum. Qed.

Example theorem_6_12_from_supremum_applies : optimal_utility table_2_right 1 (1 # 12).
Proof. exact Examples.an_optimal_utility. Qed.
