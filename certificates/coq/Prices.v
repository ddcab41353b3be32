(* Theorem 4.2, and our Theorem B, whose instances also prove Theorems 4.3 and 4.5. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings Families.
Import ListNotations.
Open Scope Q_scope.

(** * Powers *)

Lemma power_nonneg q n : 0 <= q -> 0 <= power q n.
Proof. intros. induction n; simpl; nra. Qed.

Lemma power_le p q n : 0 <= p <= q -> power p n <= power q n.
Proof. intros H. rewrite <- (upto_length n), <- !product_const. now apply product_le. Qed.

Lemma power_eq p q n : p == q -> power p n == power q n.
Proof. intros E. induction n; simpl; [| rewrite IHn, E]; easy. Qed.

Lemma power_mul p q n : power (p * q) n == power p n * power q n.
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

Lemma power_add q a b : power q (a + b) == power q a * power q b.
Proof. induction a; simpl; [| rewrite IHa]; ring. Qed.

Lemma root_le p q n : (0 < n)%nat -> 0 <= q -> power p n <= power q n -> p <= q.
Proof.
  intros N Q H. apply Qnot_lt_le. intros Less. destruct n as [| n]; [lia |]. simpl in H.
  assert (power q n <= power p n) by (apply power_le; lra).
  assert (0 < power p n) by (clear - Q Less; induction n; simpl; nra). nra.
Qed.

Lemma product_block x a c n : (a + c <= n)%nat ->
  product (upto n) (fun i => 1 + (x - 1) * block a c i) == power x c.
Proof.
  intros H. replace (power x c) with (power x (Nat.min c (n - a))) by (f_equal; lia).
  clear H. induction n; [now rewrite Nat.min_0_r |].
  rewrite upto_S, product_app, IHn. cbn [product]. unfold block. cases.
  2: replace (Nat.min c (S n - a)) with (S (Nat.min c (n - a))) by lia; cbn [power]; ring.
  all: replace (Nat.min c (S n - a)) with (Nat.min c (n - a)) by lia; ring.
Qed.

(** * Theorem 4.2 *)

Section UpperBound.
  Context (I : instance) (L : outcomes) (A : bundles).
  Local Notation n := (agents I).
  Context (Pos : nonnegative I) (HL : lottery I L) (Fair : iEF I L) (HA : allocation I A).

  Lemma each B i : In B (support L) -> In i (upto n) -> 0 <= utility I A i
    <= number n * utility I B i.
  Proof.
    intros Drawn Hi%below. split; [now apply share_nonneg |].
    rewrite <- (fair_share I L) by easy. now apply share_le_all.
  Qed.

  Lemma utilitarian_at_most : utilitarian I A <= number n * expected L (utilitarian I).
  Proof.
    rewrite <- expected_scale. apply (expected_at_least _ _ HL). intros B Drawn.
    unfold utilitarian. rewrite <- sum_scale. apply sum_le. intros. now apply each.
  Qed.

  Lemma egalitarian_at_most : egalitarian I A <= number n * expected L (egalitarian I).
  Proof.
    rewrite <- expected_scale. apply (expected_at_least _ _ HL). intros B Drawn. unfold egalitarian.
    destruct (Nat.eq_dec n 0) as [-> | Somebody]; [easy |].
    destruct (least_attained (upto n) (utility I B) O) as (i & Hi & ->); [apply below; lia |].
    rewrite (least_le _ _ i Hi). now apply each.
  Qed.

  Lemma nash_at_most low high : (0 < n)%nat -> below_nash I A low ->
    (forall B, In B (support L) -> above_nash I B (high B)) -> low <= number n * expected L high.
  Proof.
    intros N [_ Low] High. rewrite <- expected_scale. apply (expected_at_least _ _ HL).
    intros B Drawn. destruct (High B Drawn) as [? Above]. pose proof (number_nonneg n).
    apply (root_le _ _ n N); [nra |]. rewrite Low, power_mul. unfold nash_product in *.
    rewrite (product_le _ _ (fun i => number n * utility I B i)) by (intros; now apply each).
    rewrite product_mul, product_const, upto_length.
    pose proof (power_nonneg (number n) n). nra.
  Qed.
End UpperBound.

Theorem price_at_most_n I L A : (0 < agents I)%nat -> nonnegative I ->
  lottery I L -> iEF I L -> allocation I A ->
  utilitarian I A <= number (agents I) * expected L (utilitarian I) /\
  egalitarian I A <= number (agents I) * expected L (egalitarian I) /\
  forall low high, below_nash I A low -> (forall B, In B (support L) -> above_nash I B (high B)) ->
    low <= number (agents I) * expected L high.
Proof. eauto 7 using utilitarian_at_most, egalitarian_at_most, nash_at_most. Qed.

(* The geometric means of all outcomes of all iEF lotteries are equal, and the greatest geometric
   mean of an allocation is the n-th root of [ratio] times theirs. *)
Definition nash_ratio (I : instance) (ratio : Q) : Prop := exists fair, 0 < fair /\
  (exists L, lottery I L /\ iEF I L) /\
  (forall L A, lottery I L -> iEF I L -> In A (support L) -> nash_product I A == fair) /\
  (exists A, allocation I A /\ nash_product I A == ratio * fair) /\
  (forall A, allocation I A -> nash_product I A <= ratio * fair).

Lemma ratio_gives_price I ratio c : (0 < agents I)%nat -> nash_ratio I ratio -> 0 < c ->
  power c (agents I) <= ratio -> nash_price_at_least I c.
Proof.
  intros N (fair & Pos & Exists & Equal & (A & HA & Best) & _) C Root. split; [easy |].
  assert (0 < power c (agents I)) by (clear - C; induction (agents I); simpl; nra).
  exists A. split; [easy |]. split; [nra |]. intros L low high HL Fair Low [? High].
  rewrite <- expected_scale. apply (expected_at_most _ _ HL). intros B Drawn.
  destruct (Low B Drawn) as [? Below]. rewrite (Equal L B) in Below by easy.
  apply (root_le _ _ _ N); [easy |]. rewrite power_mul. nra.
Qed.

(** * The instances of Theorem B, with 2k + 2 agents and some more who keep to themselves *)

Section Family.
  Context (k n : nat) (Size : (0 < k)%nat) (Enough : (2 * k + 2 <= n)%nat).
  Let K := number k.
  Context (u s h g : Q) (Large : 1 <= K) (Signs : 0 < u /\ 0 < s /\ 0 < h /\ h < g).
  Context (Eu : (2 * K + 1) * u == 1) (Es : (K + 1) * s == 1).
  Context (Eh : (2 * K + 2) * h == 1) (Eg : K * g == (K + 1) * h).

  Let v (i j : nat) : Q :=
    if i <? k then u * block 0 k j + (K + 1) * u * block (k + i) 1 j
    else if i <? 2 * k then u * block k (k + 1) j + K * u * block (i - k) 1 j
    else if i =? 2 * k then s * block k (k + 1) j
    else if i =? 2 * k + 1 then h * block 0 k j + h * block i 1 j + g * block k k j
    else block i 1 j.
  Let I := square n v.
  Let F (x : nat * nat) (i : nat) : nat :=
    if i <? k then turn k (fst x) i
    else if i <? 2 * k + 1 then (k + turn (k + 1) (snd x) (i - k))%nat else i.
  Let best (i : nat) : nat := (if i <? k then k + i else if i <? 2 * k then i - k else i)%nat.
  Let fair (i : nat) : Q :=
    if i <? 2 * k then u else if i =? 2 * k then s else if i =? 2 * k + 1 then h else 1.

  Context (Ku : u <= K * u).

  Lemma normal : matching_instance I n.
  Proof.
    apply square_normalised; unfold v; [unfold block |]; intros; cases; add_blocks; fold K; lra.
  Qed.
  Let Normal := proj2 (proj2 normal).

  Lemma has_lottery : exists L, lottery I L /\ iEF I L.
  Proof.
    set (xs := list_prod (upto k) (upto (k + 1))). exists (uniform I xs F).
    destruct (uniform_iEF I eq_refl xs F (O, O)) as (? & ? & _); cbn [agents I square];
      [| | | easy].
    { apply in_prod; apply below; lia. }
    { intros [a b] [?%below ?%below]%in_prod_iff. unfold F, turn. cbn [fst snd].
      split; [intros i | intros i l]; cases; lia. }
    intros i l Hi Hl.
    assert ((k <= l <= 2 * k /\ (i < k \/ i = 2 * k + 1)) \/ (l < k <= i /\ i < 2 * k) \/
      ~ ((k <= l <= 2 * k /\ (i < k \/ i = 2 * k + 1)) \/ (l < k <= i /\ i < 2 * k)))%nat
      as [[? Who] | [[] | Plain]] by lia.
    - apply content_for_each_first. intros a ?%below.
      apply content_on_average with (own := F (a, O) i); [intros; unfold F; now cases |].
      cbn [value I square].
      rewrite (sum_ext _ _ (fun t => v i (k + turn (k + 1) t (l - k))%nat))
        by (intros; unfold F; now cases).
      destruct Who;
        [rewrite (sum_turns _ _ (fun t => v i (k + t)%nat) ((K + 1) * u) i 1)
        | rewrite (sum_turns _ _ (fun t => v i (k + t)%nat) g 0 k)];
        try lia; intros; unfold v, F, block, turn; cbn [fst]; cases; count; fold K; lra.
    - apply content_for_each_second. intros b ?%below.
      apply content_on_average with (own := F (O, b) i); [intros; unfold F; now cases |].
      cbn [value I square].
      rewrite (sum_ext _ _ (fun t => v i (turn k t l))) by (intros; unfold F; now cases).
      rewrite (sum_turns _ _ (v i) (K * u) (i - k) 1);
        try lia; intros; unfold v, F, block, turn; cbn [snd]; cases; count; fold K; lra.
    - apply content_always. intros [a b] [?%below ?%below]%in_prod_iff. cbn [value I square].
      unfold v, F, block, turn. cbn [fst snd]. cases; lra.
  Qed.

  (* Only the watcher values item 2k + 1. *)
  Lemma watcher A : matching I A -> (forall i, (i < n)%nat -> 0 < v i (item A i)) ->
    item A (2 * k + 1) = (2 * k + 1)%nat.
  Proof.
    intros P%matching_items Pos.
    destruct (permutation_onto n _ (2 * k + 1) P) as (i & Hi%Pos & E); [lia |].
    enough (i = 2 * k + 1)%nat by congruence. revert Hi. rewrite E. unfold v, block.
    cases; try lia; lra.
  Qed.

  Lemma forced L A i : lottery I L -> iEF I L -> In A (support L) -> (i < n)%nat ->
    utility I A i == fair i.
  Proof.
    intros HL Fair Drawn Hi.
    pose proof (drawn_positive I eq_refl Normal HL Fair) as Pos. cbn [agents value I square] in Pos.
    pose proof (drawn_matching I eq_refl Normal HL Fair) as Matching. pose proof watcher.
    assert (Watcher : forall B, In B (support L) -> item B (2 * k + 1) = (2 * k + 1)%nat) by auto.
    assert (Choice : forall B a, In B (support L) -> (a < k)%nat ->
      (item B a < k \/ item B a = k + a)%nat).
    { intros B a HB Ha. generalize (Pos B a HB ltac:(lia)). unfold v, block. cases; try lia; lra. }
    assert (First : forall a, (a < k)%nat -> (item A a < k)%nat).
    { intros a Ha. destruct (Choice A a Drawn Ha) as [| Better]; [easy |]. exfalso.
      generalize (never_better I eq_refl Normal HL Fair A (2 * k + 1) a Drawn).
      cbn [agents value I square]. rewrite Better, Watcher by easy. intros Content.
      eapply Qlt_not_le; [| apply Content; try lia].
      - unfold v, block. cases; lra.
      - intros B HB _. specialize (Choice B a HB Ha). unfold v, block. cases; lra. }
    pose proof (used_up n _ k i (matching_items I A (Matching A Drawn)) First).
    assert (i = 2 * k + 1 -> item A i = i)%nat by (intros ->; auto).
    specialize (First i). rewrite (drawn_utility I eq_refl Normal HL Fair) by easy.
    generalize (Pos A i Drawn Hi). cbn [value I square]. unfold v, fair, block. cases; lra.
  Qed.

  Let gain (i : nat) : Q := (1 + (K + 1 - 1) * block 0 k i) * (1 + (K - 1) * block k k i).

  Lemma best_allocation : allocation I (assign n best).
  Proof.
    apply matching_allocation, (assign_matching I); [easy |]. unfold best. cbn [agents I square].
    split; [intros i | intros i l]; cases; lia.
  Qed.

  Lemma best_utility i : (i < n)%nat -> utility I (assign n best) i == gain i * fair i.
  Proof.
    intros Hi. change n with (agents I). rewrite utility_assign by easy. cbn [value I square].
    unfold v, best, gain, fair, block. cases; ring.
  Qed.

  Lemma fair_range i : 0 < fair i <= 1.
  Proof. unfold fair. cases; nra. Qed.

  Lemma nash : nash_ratio I (power (K * (K + 1)) k).
  Proof.
    assert (Pos : 0 < product (upto n) fair) by (apply product_positive; intros; apply fair_range).
    assert (Best : product (upto n) (fun i => gain i * fair i)
      == power (K * (K + 1)) k * product (upto n) fair).
    { unfold gain. rewrite !product_mul, !product_block, power_mul by lia. ring. }
    exists (product (upto n) fair). split; [easy |]. split; [exact has_lottery |]. split; [| split].
    - intros L A HL Fair Drawn. apply product_ext. intros i ?%below. now apply (forced L).
    - exists (assign n best). split; [exact best_allocation |]. rewrite <- Best. apply product_ext.
      intros i ?%below. now apply best_utility.
    - intros A HA. pose proof (fun i Hi => share_nonneg I A i i (proj1 Normal) HA Hi Hi) as Nonneg.
      destruct (all_or_one (upto n) (fun i => 0 < utility I A i) (fun i => utility I A i == 0))
        as [All | (i & Hi & Zero)].
      + intros i ?%below%Nonneg. unfold utility. lra.
      + assert (M : matching I A) by (apply positive_matching; auto; intros i ?%below; auto).
        assert (W : item A (2 * k + 1) = (2 * k + 1)%nat).
        { apply watcher; [easy |]. intros i Hi. change v with (value I).
          rewrite <- (matching_worth I A i i) by easy.
          now apply All, below. }
        rewrite <- Best. apply product_le. intros i Hi%below. split; [now apply Nonneg |].
        assert (i = 2 * k + 1 -> item A i = i)%nat by now intros ->.
        unfold utility. rewrite matching_worth by easy. cbn [value I square].
        unfold v, gain, fair, block. cases; lra.
      + unfold nash_product. change (agents I) with n. rewrite (product_zero _ _ i Hi Zero).
        apply Qmult_le_0_compat; [apply power_nonneg; nra | lra].
  Qed.

  Lemma utilitarian_price : (n <= 2 * k + 3)%nat -> price_at_least I (utilitarian I) (K / 3).
  Proof.
    intros Few. split; [exact has_lottery |]. exists (assign n best).
    split; [exact best_allocation |].
    assert (Best : K <= utilitarian I (assign n best)).
    { unfold utilitarian. cbn [agents I square].
      rewrite <- (sum_le _ (fun i => (K + 1) * u * block 0 k i + K * u * block k k i)).
      - add_blocks. fold K. nra.
      - intros i ?%below. rewrite best_utility by easy. unfold gain, fair, block. cases; lra. }
    split; [lra |]. intros L HL Fair.
    enough (expected L (utilitarian I) <= 3) by (change (K / 3) with (K * (1 # 3)); nra).
    apply (expected_at_most _ _ HL). intros A Drawn. unfold utilitarian. cbn [agents I square].
    rewrite (sum_le _ _ (fun i => u * block 0 (2 * k) i + (1 # 2) * block (2 * k) 2 i
      + block (n - 1) 1 i)).
    - add_blocks. fold K. lra.
    - intros i ?%below. rewrite (forced L) by easy. unfold fair, block. cases; nra.
  Qed.

  Lemma family_with : exists I, matching_instance I n /\ nash_ratio I (power (K * (K + 1)) k) /\
    ((n <= 2 * k + 3)%nat -> price_at_least I (utilitarian I) (K / 3)).
  Proof. exists I. auto using normal, nash, utilitarian_price. Qed.
End Family.

Lemma family k n : (0 < k)%nat -> (2 * k + 2 <= n)%nat -> exists I, matching_instance I n /\
  nash_ratio I (power (number k * (number k + 1)) k) /\
  ((n <= 2 * k + 3)%nat -> price_at_least I (utilitarian I) (number k / 3)).
Proof.
  intros Size Enough. pose proof (number_positive k Size). set (K := number k) in *.
  destruct (reciprocal (2 * K + 1)), (reciprocal (K + 1)), (reciprocal (2 * K + 2)),
    (reciprocal (2 * K)); try lra.
  apply (family_with k n Size Enough (1 / (2 * K + 1)) (1 / (K + 1)) (1 / (2 * K + 2))
    (1 / (2 * K)));
    fold K; repeat split; nra.
Qed.

(** * How the price (k(k + 1))^(k/n) grows *)

Lemma even_root k q : 0 <= q -> number k * power q (S k) <= 1 ->
  power (q * number k) (2 * k + 2) <= power (number k * (number k + 1)) k.
Proof.
  intros Q H. pose proof (number_nonneg k) as K. set (x := number k) in *.
  replace (2 * k + 2)%nat with (S k + S k)%nat by lia. rewrite power_add.
  assert (0 <= power (q * x) (S k)) by (apply power_nonneg; nra).
  assert (power (q * x) (S k) <= power x k).
  { rewrite power_mul. change (power x (S k)) with (x * power x k).
    pose proof (power_nonneg x k K). nra. }
  assert (power x k <= power (x + 1) k) by (apply power_le; lra).
  rewrite (power_mul x). nra.
Qed.

Lemma three_quarters k : number k * power (3 # 4) (S k) <= 1.
Proof.
  induction k as [| k IH]; [easy |]. destruct (Nat.lt_ge_cases k 3) as [| Large%number_le].
  - destruct k as [| [| [|]]]; try easy. lia.
  - rewrite number_S. change (power (3 # 4) (S (S k))) with ((3 # 4) * power (3 # 4) (S k)).
    pose proof (power_nonneg (3 # 4) (S k) ltac:(easy)). count. nra.
Qed.

Lemma odd_root k : power (number k / 2) (2 * k + 3) <= power (number k * (number k + 1)) k.
Proof.
  pose proof (three_quarters k) as H. rewrite <- (even_root k (3 # 4)) by easy.
  pose proof (number_nonneg k) as K. set (x := number k) in *.
  replace (2 * k + 3)%nat with (S (2 * k + 2)) by lia. cbn [power].
  rewrite (power_eq (x / 2) ((2 # 3) * ((3 # 4) * x))), power_mul by field.
  assert (0 <= power ((3 # 4) * x) (2 * k + 2)) by (apply power_nonneg; lra).
  assert (power (2 # 3) (2 * k + 2) <= power (3 # 4) (S k)).
  { replace (2 * k + 2)%nat with (S k + S k)%nat by lia. rewrite power_add, <- power_mul.
    now apply power_le. }
  assert (x / 2 * power (2 # 3) (2 * k + 2) <= 1) by (change (x / 2) with (x * (1 # 2)); nra). nra.
Qed.

Lemma eventually_large (bound : Q) : exists start, forall k, (start <= k)%nat -> bound <= number k.
Proof.
  destruct (Qarchimedean bound) as [p P]. exists (Pos.to_nat p). intros k H%number_le.
  unfold number in H at 1. rewrite positive_nat_Z in H. unfold inject_Z in H. lra.
Qed.

(* By Bernoulli's inequality q^k falls like 1/k. So does the k-th power of a number r with
   q <= r * r, and then q^k falls like 1/k^2. *)
Lemma powers_vanish q : 0 <= q < 1 ->
  exists start, forall k, (start <= k)%nat -> number k * power q (S k) <= 1.
Proof.
  intros Q. set (d := (1 - q) * (1 # 2)). assert (D : 0 < d <= 1 # 2) by (unfold d; lra).
  assert (Bernoulli : forall k, power (1 - d) k * (1 + number k * d) <= 1).
  { induction k; [simpl; count; lra |]. rewrite number_S. cbn [power].
    pose proof (power_nonneg (1 - d) k ltac:(lra)). pose proof (number_nonneg k).
    assert ((1 - d) * (1 + (number k + 1) * d) <= 1 + number k * d) by nra. nra. }
  destruct (reciprocal (d * d)) as [_ E]; [nra |].
  destruct (eventually_large (1 / (d * d))) as [start Large]. exists start. intros k Hk%Large.
  specialize (Bernoulli k). pose proof (number_nonneg k). cbn [power].
  pose proof (power_nonneg (1 - d) k ltac:(lra)). pose proof (power_nonneg q k (proj1 Q)).
  assert (power q k <= power (1 - d) k * power (1 - d) k).
  { rewrite <- power_mul. apply power_le. unfold d. nra. }
  set (r := power (1 - d) k) in *. set (x := number k) in *.
  assert (0 <= r * x * d <= 1) by (split; [repeat apply Qmult_le_0_compat |]; lra).
  assert (1 <= x * (d * d)) by nra. assert (0 <= x * (r * r)) by nra.
  assert (x * (r * r) <= 1) by nra. assert (0 <= x * power q k <= 1) by nra. nra.
Qed.

Lemma ratio_limit c : 0 <= c < 1 # 2 -> exists start, forall k, (start <= k)%nat ->
  power (c * number (2 * k + 2)) (2 * k + 2) <= power (number k * (number k + 1)) k.
Proof.
  intros C. destruct (powers_vanish (c + (1 # 2))) as [first First]; [lra |].
  destruct (reciprocal ((1 # 2) - c)) as [_ E]; [lra |].
  destruct (eventually_large (1 / ((1 # 2) - c))) as [second Second].
  exists (first + second)%nat. intros k Hk. rewrite <- (even_root k (c + (1 # 2))).
  - apply power_le. count. pose proof (Second k ltac:(lia)). pose proof (number_nonneg k). nra.
  - lra.
  - apply First. lia.
Qed.

Lemma ratio_at_most k :
  power (number k * (number k + 1)) k <= power (number (2 * k + 2) / 2) (2 * k + 2).
Proof.
  pose proof (number_nonneg k) as K. rewrite (power_eq (_ / 2) (number k + 1)) by (count; field).
  set (x := number k) in *. replace (2 * k + 2)%nat with (S (S (k + k))) by lia. cbn [power].
  rewrite power_add, <- power_mul. rewrite (power_le (x * (x + 1)) ((x + 1) * (x + 1))) by nra.
  pose proof (power_nonneg ((x + 1) * (x + 1)) k ltac:(nra)).
  set (y := power _ k) in *. assert (0 <= x * y) by nra. nra.
Qed.

(** * The statements *)

Lemma even_price k : (0 < k)%nat -> exists I, matching_instance I (2 * k + 2) /\
  nash_ratio I (power (number k * (number k + 1)) k) /\
  nash_price_at_least I ((3 # 4) * number k).
Proof.
  intros Size. destruct (family k (2 * k + 2)) as (I & Normal & Ratio & _); [easy | lia |].
  exists I. do 2 (split; [easy |]). pose proof (number_positive k Size). destruct Normal as [N _].
  eapply ratio_gives_price; [lia | eassumption | lra |]. rewrite N.
  now apply even_root, three_quarters.
Qed.

Lemma odd_price k : (0 < k)%nat ->
  exists I, matching_instance I (2 * k + 3) /\ nash_price_at_least I (number k / 2).
Proof.
  intros Size. destruct (family k (2 * k + 3)) as (I & Normal & Ratio & _); [easy | lia |].
  exists I. split; [easy |]. pose proof (number_positive k Size). destruct Normal as [N _].
  eapply ratio_gives_price; [lia | eassumption | apply Qlt_shift_div_l; lra |]. rewrite N.
  apply odd_root.
Qed.

Lemma half_of n : (4 <= n)%nat -> exists k, (0 < k /\ (n = 2 * k + 2 \/ n = 2 * k + 3))%nat.
Proof. intros. destruct (Nat.Even_or_Odd n) as [[k] | [k]]; exists (k - 1)%nat; lia. Qed.

Lemma linear_nash_price n : (4 <= n)%nat -> exists I c, matching_instance I n /\
  number n <= 10 * c /\ 1 # 2 <= c /\ nash_price_at_least I c.
Proof.
  intros (k & Size & [-> | ->])%half_of; pose proof (number_positive k Size).
  - destruct (even_price k Size) as (I & ? & _ & ?). exists I, ((3 # 4) * number k).
    split; [easy |]. count. repeat (split; [lra |]). easy.
  - destruct (odd_price k Size) as (I & ? & ?). exists I, (number k / 2).
    split; [easy |]. change (number k / 2) with (number k * (1 # 2)) in *. count.
    repeat (split; [lra |]). easy.
Qed.

Lemma root_nash_price n : (4 <= n)%nat -> exists I c, matching_instance I n /\
  0 < c /\ number n <= 20 * (c * c) /\ nash_price_at_least I c.
Proof.
  intros (I & c & ? & ? & ? & ?)%linear_nash_price. exists I, c. split; [easy |].
  repeat (split; [nra |]). easy.
Qed.

Lemma linear_utilitarian_price n : (4 <= n)%nat -> exists I c, matching_instance I n /\
  number n <= 15 * c /\ price_at_least I (utilitarian I) c.
Proof.
  intros (k & Size & N)%half_of. destruct (family k n) as (I & ? & _ & Price); [lia .. |].
  exists I, (number k / 3). split; [easy |]. split; [| apply Price; lia].
  rewrite (number_le n (5 * k)), number_mul by lia. change (number 5) with 5.
  change (number k / 3) with (number k * (1 # 3)). lra.
Qed.

Lemma linear_egalitarian_price n : (4 <= n)%nat -> exists I c, matching_instance I n /\
  number n <= 6 * c /\ price_at_least I (egalitarian I) c.
Proof.
  intros Size. replace n with (n - 3 + 3)%nat by lia.
  destruct (egalitarian_price (n - 3)) as (I & ? & ?); [lia |].
  exists I, ((number (n - 3) + 1) / 3). split; [easy |]. split; [| easy].
  pose proof (number_positive (n - 3) ltac:(lia)). change (?x / 3) with (x * (1 # 3)). count. lra.
Qed.
