(* The families of instances for Lemma 3.6 and Theorems 4.1, 4.3 and 4.4. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings.
Import ListNotations.
Open Scope Q_scope.

Definition square (n : nat) (v : nat -> nat -> Q) : instance :=
  {| agents := n; items := n; value := v |}.

Lemma square_normalised n v : (forall i j, (i < n)%nat -> 0 <= v i j) ->
  (forall i, (i < n)%nat -> sum (upto n) (fun j => v i j) == 1) ->
  matching_instance (square n v) n.
Proof. intros Pos One. repeat split; [intros i j ? _; now apply Pos | exact One]. Qed.

(* [add_blocks] works out a sum of multiples of blocks. *)
Ltac add_blocks := rewrite ?sum_add, ?sum_scale, ?sum_block by lia; count.

(** * Lemma 3.6: the envy in an outcome can be 1 - 2/n *)

Section Envy.
  Context (m : nat) (Size : (0 < m)%nat).
  Let n := S m.
  Let v (i j : nat) : Q :=
    if i =? 0 then 1 / number n * block 0 1 j + number m * (1 / number n) * block 1 1 j
    else 1 / number m * block 1 m j.
  Let F (t i : nat) : nat := if i =? 0 then O else (1 + turn m t (i - 1))%nat.

  Lemma envy_with_others : exists I L A, matching_instance I n /\ lottery I L /\ iEF I L /\
    In A (support L) /\ worth I 0 (share A 1) - utility I A 0 == 1 - 2 / number n.
  Proof.
    pose proof (number_positive m Size). pose proof (number_S m) as Next. fold n in Next.
    destruct (reciprocal (number m)), (reciprocal (number n)); try lra.
    exists (square n v), (uniform (square n v) (upto m) F), (assign n (F O)). split.
    { apply square_normalised; unfold v; [unfold block |]; intros; cases; add_blocks; nra. }
    destruct (uniform_iEF (square n v) eq_refl (upto m) F O) as (? & ? & ?); cbn [agents square].
    - now apply below.
    - intros t ?%below. unfold F, turn. split; [intros i | intros i k]; cases; lia.
    - intros i k Hi Hk. destruct (Nat.eq_dec i 0) as [-> |], (Nat.eq_dec k 0) as [-> | Other].
      2: { apply content_on_average with (own := O); [easy |]. cbn [value square]. unfold F.
           rewrite (proj2 (Nat.eqb_neq k 0) Other).
           rewrite (sum_turns m (k - 1) (fun t => v O (1 + t)%nat) (number m * (1 / number n)) 0 1);
             try lia; intros; unfold v, block; cases; count; lra. }
      all: apply content_always; intros t ?%below; cbn [value square]; unfold v, F, block, turn;
        cases; lra.
    - repeat (split; [easy |]). unfold utility. rewrite !share_assign, !worth_single by lia.
      cbn [value square]. unfold v, F, block, turn. cases. unfold Qdiv in *. nra.
  Qed.
End Envy.

Theorem envy_reached n : (2 <= n)%nat -> exists I L A, matching_instance I n /\ lottery I L /\
  iEF I L /\
  In A (support L) /\ worth I 0 (share A 1) - utility I A 0 == 1 - 2 / number n.
Proof. destruct n; [lia |]. intros. apply envy_with_others. lia. Qed.

(** * Theorem 4.1: iEF can rule out Pareto-efficiency *)

Lemma ex_ante_is_ex_post I L : lottery I L -> ex_ante_efficient I L -> ex_post_efficient I L.
Proof.
  intros HL Efficient A Drawn (B & HB & Weakly & i & Hi & Strictly). apply Efficient.
  set (trade C := if same_bundles C A then B else C).
  exists (map (fun o => (fst o, trade (snd o))) L). split.
  - split; [| rewrite sum_map; apply HL]. intros p C ([q D] & [= <- <-] & []%HL)%in_map_iff.
    unfold trade. now destruct (same_bundles D A).
  - assert (Gain : forall k C, (k < agents I)%nat -> utility I C k <= utility I (trade C) k).
    { intros k C Hk. unfold trade. destruct (same_bundles_spec C A) as [-> |]; [auto | lra]. }
    pose proof (lottery_weighted HL) as W. split.
    + intros k Hk. unfold expected at 2. rewrite sum_map.
      apply (expected_le W _ (fun C => utility I (trade C) k)). auto.
    + exists i. split; [easy |]. unfold expected at 2. rewrite sum_map.
      apply (expected_strict W _ (fun C => utility I (trade C) i) A); auto.
      unfold trade. now destruct (same_bundles_spec A A).
Qed.

Section Pareto.
  Context (n : nat) (Size : (3 <= n)%nat).
  Let first := table [[2 # 6; 2 # 6; 2 # 6]; [0; 2 # 6; 4 # 6]; [2 # 6; 1 # 6; 3 # 6]].
  Let v (i j : nat) : Q :=
    if i <? 3 then
      value first i 0 * block 0 1 j + value first i 1 * block 1 1 j + value first i 2 * block 2 1 j
    else block i 1 j.
  Let I := square n v.
  Let F (b : list nat) (i : nat) : nat := if i <? 3 then nth i b O else i.
  Let three := [[0; 1; 2]; [1; 2; 0]; [2; 1; 0]]%nat.

  Lemma normal : matching_instance I n.
  Proof.
    apply square_normalised; intros [| [| [| i]]]; intros; unfold v; cases; add_blocks; try easy;
      unfold block; now cases.
  Qed.

  Lemma permutes b : In b three -> permutation n (F b).
  Proof.
    intros [<- | [<- | [<- | []]]];
      (split; [intros [| [| [| i]]] | intros [| [| [| i]]] [| [| [| k]]]]);
      cbn; lia.
  Qed.

  Lemma has_lottery : exists L, lottery I L /\ iEF I L.
  Proof.
    exists (uniform I three F).
    destruct (uniform_iEF I eq_refl three F [0; 1; 2]%nat) as (? & ? & _);
      [now left | exact permutes | | easy].
    intros i k _ _. destruct (Nat.lt_ge_cases i 3); [destruct (Nat.lt_ge_cases k 3) |].
    - destruct i as [| [| [| i]]], k as [| [| [| k]]]; try lia; now intros [| [| [| j]]].
    - destruct i as [| [| [| i]]], k as [| [| [| k]]]; try lia; now intros [| [| [| j]]].
    - apply content_always. intros b _. cbn [value I square]. unfold v, F, block. cases; lra.
  Qed.

  Section Forced.
    Context {L} (HL : lottery I L) (Fair : iEF I L).
    Let Normal := proj2 (proj2 normal).

    Lemma stays A i : In A (support L) -> (i < n)%nat ->
      (i < 3 -> item A i < 3)%nat /\ (3 <= i -> item A i = i)%nat /\ (i = 1 -> item A i <> 0)%nat.
    Proof.
      intros Drawn Hi. generalize (drawn_positive I eq_refl Normal HL Fair A i Drawn Hi).
      cbn [value I square]. unfold v, block. cases; try lia; try lra.
      intros P. enough (i <> 1%nat) by lia. now intros ->.
    Qed.

    Lemma shapes A : In A (support L) ->
      In [item A 0; item A 1; item A 2] ([0; 2; 1] :: three)%nat.
    Proof.
      intros Drawn. destruct (matching_items I A (drawn_matching I eq_refl Normal HL Fair A Drawn)).
      pose proof (stays A 0 Drawn). pose proof (stays A 1 Drawn). pose proof (stays A 2 Drawn).
      pose proof (H0 0 1)%nat. pose proof (H0 0 2)%nat. pose proof (H0 1 2)%nat.
      cbn [agents I square] in *.
      clear H H0.
      destruct (item A 0) as [| [| [| a]]], (item A 1) as [| [| [| b]]], (item A 2)
        as [| [| [| c]]];
        simpl; auto; exfalso; lia.
    Qed.

    (* On the other three matchings, a mix of three envy rows is negative. *)
    Lemma draws_cba : exists A, In A (support L) /\ [item A 0; item A 1; item A 2] = [2; 1; 0]%nat.
    Proof.
      pose proof (lottery_weighted HL) as W. pose proof (proj1 (iEF_is_C I L) Fair) as C.
      set (term i j k A := one_if (same (share A i) [j]) * margin I 0 unpaid i k A).
      assert (R : forall i j k, (i < n)%nat -> (k < n)%nat -> 0 <= expected L (term i j k)).
      { intros. now apply (row_nonneg I W C). }
      destruct (expected_lt W (fun _ => -1 # 6)
        (fun A => (term 1 1 2 A)%nat + (term 2 0 1 A)%nat + (term 2 1 1 A)%nat)) as (A & Drawn & H).
      - rewrite (expected_sure _ HL), !expected_add.
        rewrite <- (R 1 1 2)%nat, <- (R 2 0 1)%nat, <- (R 2 1 1)%nat by lia; easy.
      - exists A. split; [easy |]. unfold term, margin, utility in H.
        rewrite !(matching_share I A) in H
          by first [apply (drawn_matching I eq_refl Normal HL Fair A Drawn) | cbn; lia].
        destruct (shapes A Drawn) as [E | [E | [E | [E | []]]]]; injection E as E0 E1 E2;
          rewrite <- ?E0, <- ?E1, <- ?E2 in *; easy.
    Qed.

    Lemma never_efficient : ~ ex_post_efficient I L.
    Proof.
      destruct draws_cba as (A & Drawn & [= E0 E1 E2]). intros Efficient. apply (Efficient A Drawn).
      exists (assign (agents I) (F [0; 1; 2]%nat)). split.
      { apply matching_allocation, assign_matching, permutes; [easy | now left]. }
      split; [intros i Hi | exists 2%nat; split; [easy |]];
        rewrite utility_assign, (drawn_utility I eq_refl Normal HL Fair) by easy.
      - destruct i as [| [| [| i]]]; rewrite ?E0, ?E1, ?E2; try easy.
        destruct (stays A _ Drawn Hi) as (_ & -> & _); [apply Qle_refl | lia].
      - now rewrite E2.
    Qed.
  End Forced.

  Lemma inefficient : exists I, matching_instance I n /\ (exists L, lottery I L /\ iEF I L) /\
    forall L, lottery I L -> iEF I L -> ~ ex_post_efficient I L /\ ~ ex_ante_efficient I L.
  Proof.
    exists I. split; [exact normal |]. split; [exact has_lottery |]. intros L HL Fair.
    pose proof (never_efficient HL Fair).
    split; auto using ex_ante_is_ex_post.
  Qed.
End Pareto.

(** * Theorem 4.3: the paper's own instance, with 2k agents *)

Section Utilitarian.
  Context (k : nat) (epsilon : Q) (Size : (0 < k)%nat).
  Let K := number k.
  Context (Small : 0 < epsilon <= 1 / (2 * K)).
  Let n := (2 * k)%nat.
  Let v (i j : nat) : Q :=
    if i <? k then K * (1 / (K + 1)) * block i 1 j + 1 / (K + 1) * block (k + i) 1 j
    else (1 / (2 * K) + epsilon) * block 0 k j + (1 / (2 * K) - epsilon) * block k k j.
  Let I := square n v.
  Let F (t i : nat) : nat := if i <? k then (k + i)%nat else turn k t (i - k).

  Lemma utilitarian_figures : exists I, matching_instance I n /\
    (forall i j, (i < 2 * k)%nat -> (j < 2 * k)%nat -> value I i j ==
       if i <? k then one_if (j =? i) * K / (K + 1) + one_if (j =? k + i) / (K + 1)
       else if j <? k then 1 / (2 * K) + epsilon else 1 / (2 * K) - epsilon) /\
    (exists A, matching I A /\ utilitarian I A == K * K / (K + 1) + (1 # 2) - K * epsilon) /\
    (exists L, lottery I L /\ iEF I L) /\
    forall L, lottery I L -> iEF I L ->
      expected L (utilitarian I) <= K / (K + 1) + (1 # 2) + K * epsilon.
  Proof.
    pose proof (number_positive k Size) as Large. fold K in Large.
    destruct (reciprocal (K + 1)), (reciprocal (2 * K)); try lra.
    assert (Normal : matching_instance I n).
    { apply square_normalised; unfold v; [unfold block |]; intros; cases; add_blocks; fold K; nra. }
    exists I. split; [easy |]. destruct Normal as (_ & _ & Normal). split; [| split; [| split]].
    - intros i j Hi Hj. cbn [value I square]. unfold v, block, Qdiv. cases; simpl; ring.
    - exists (assign (agents I) (fun i => i)). split; [now apply assign_matching |].
      unfold utilitarian. rewrite (sum_ext _ _ (fun i =>
        K * (1 / (K + 1)) * block 0 k i + (1 / (2 * K) - epsilon) * block k k i)).
      + cbn [agents I square]. add_blocks. fold K. field. lra.
      + intros i Hi%below. rewrite utility_assign by easy. cbn [agents value I square] in *.
        unfold v, block. cases; ring.
    - exists (uniform I (upto k) F).
      destruct (uniform_iEF I eq_refl (upto k) F O) as (? & ? & _); cbn [agents I square];
        [now apply below | | | easy].
      + intros t ?%below. unfold F, turn. split; [intros i | intros i l]; cases; lia.
      + intros i l Hi Hl. destruct (Nat.lt_ge_cases i k), (Nat.lt_ge_cases l k) as [| Late].
        2: { apply content_on_average with (own := (k + i)%nat); [intros; unfold F; now cases |].
             cbn [value I square]. unfold F. rewrite (proj2 (Nat.ltb_ge l k) Late).
             rewrite (sum_turns k (l - k) (v i) (K * (1 / (K + 1))) i 1);
               try lia; intros; unfold v, block; cases; count; fold K; lra. }
        all: apply content_always; intros t ?%below; cbn [value I square]; unfold v, F, block, turn;
          cases; lra.
    - intros L HL Fair. apply (expected_at_most _ _ HL). intros A Drawn.
      pose proof (matching_items I A (drawn_matching I eq_refl Normal HL Fair A Drawn)) as P.
      assert (Early : forall i, (k <= i < n)%nat -> (item A i < k)%nat).
      { intros i Hi. generalize (drawn_share I Normal HL Fair A i Drawn (proj2 Hi)).
        rewrite (drawn_utility I eq_refl Normal HL Fair) by easy. cbn [agents value I square].
        unfold n at 1. count. fold K. unfold v, block. cases; try lia; nra. }
      assert (Late : forall i, (i < k)%nat -> (k <= item A i)%nat).
      { intros i Hi. apply Nat.nlt_ge.
        intros (a & ? & E)%(permutation_onto k (fun a => item A (k + a))).
        - apply P in E; cbn [agents I square]; lia.
        - split; [intros; apply Early; lia |]. intros a b ? ? E%P; cbn [agents I square]; lia. }
      unfold utilitarian. rewrite (sum_le _ _ (fun i =>
        1 / (K + 1) * block 0 k i + (1 / (2 * K) + epsilon) * block k k i)).
      + cbn [agents I square]. add_blocks. fold K. unfold Qdiv in *. lra.
      + intros i Hi%below. rewrite (drawn_utility I eq_refl Normal HL Fair) by easy.
        specialize (Early i). specialize (Late i). cbn [agents value I square] in *.
        unfold v, block. cases; lra.
  Qed.
End Utilitarian.

(** * Theorem 4.4: the egalitarian price *)

Section Egalitarian.
  Context (m : nat) (Size : (0 < m)%nat).
  Let n := (m + 3)%nat.
  Let M := number m.
  Let v (i j : nat) : Q :=
    if i =? 0 then 1 / (M + 1) * block 0 1 j + M * (1 / (M + 1)) * block 1 1 j
    else if i =? 1 then (1 # 3) * block 0 1 j + (2 # 3) * block 2 1 j
    else if i =? 2 then (1 # 2) * block 2 2 j
    else if i + 1 <? n then (1 # 3) * block 1 1 j + (1 # 3) * block i 2 j
    else (1 # 2) * block 1 1 j + (1 # 2) * block i 1 j.
  Let I := square n v.
  Let F (t i : nat) : nat :=
    (if i =? 0 then 0 else if i <? t + 3 then i + 1 else if i =? t + 3 then 1 else i)%nat.

  Lemma egalitarian_price :
    exists I, matching_instance I n /\ price_at_least I (egalitarian I) ((M + 1) / 3).
  Proof.
    pose proof (number_positive m Size) as Large. fold M in Large.
    destruct (reciprocal (M + 1)); [lra |].
    assert (Normal : matching_instance I n).
    { apply square_normalised; unfold v; [unfold block |]; intros; cases; add_blocks; nra. }
    exists I. split; [easy |]. destruct Normal as (_ & _ & Normal). split.
    - exists (uniform I (upto m) F).
      destruct (uniform_iEF I eq_refl (upto m) F O) as (? & ? & _); cbn [agents I square];
        [now apply below | | | easy].
      + intros t ?%below. unfold F. split; [intros i | intros i l]; cases; lia.
      + intros i l Hi Hl. destruct (Nat.eq_dec i 0) as [-> |]; [destruct (Nat.lt_ge_cases l 3) |].
        2: { apply content_on_average with (own := O); [easy |]. cbn [value I square].
             rewrite (sum_le _ _ (fun t => M * (1 / (M + 1)) * block (l - 3) 1 t)).
             - add_blocks. fold M. unfold v, block. cases. lra.
             - intros t _. unfold v, F, block. cases; lra. }
        all: apply content_always; intros t ?%below; cbn [value I square]; unfold v, F, block;
          cases; lra.
    - set (A := assign (agents I) (swap 0 1)).
      assert (Third : 1 # 3 <= egalitarian I A).
      { apply (le_least _ _ O); [apply below; cbn; lia |]. intros i Hi%below.
        unfold A. rewrite utility_assign by easy. cbn [agents value I square] in *.
        unfold v, swap, block. cases; nra. }
      exists A. split; [apply matching_allocation, assign_matching, swap_permutes; cbn; lia |].
      split; [lra |]. intros L HL Fair.
      enough (expected L (egalitarian I) <= 1 / (M + 1))
        by (change (?x / 3) with (x * (1 # 3)); nra).
      apply (expected_at_most _ _ HL). intros B Drawn.
      assert (Holder : forall C j, In C (support L) -> (j = 0 \/ j = 2)%nat ->
        item C j = j \/ item C 1 = j).
      { intros C j HC J.
        destruct (drawn_holder I eq_refl Normal HL Fair C j HC) as (i & _ & E & P); [cbn; lia |].
        enough (i = j \/ i = 1%nat) as [-> | ->] by auto. revert P. cbn [value I square].
        unfold v, block. cases; try lia; lra. }
      unfold egalitarian. rewrite (least_le _ _ O) by (apply below; cbn; lia).
      rewrite (drawn_utility I eq_refl Normal HL Fair) by first [easy | cbn; lia].
      destruct (Holder B O Drawn) as [-> | First];
        [auto | cbn [value I square]; unfold v, block; cases; lra |].
      (* Agent 1 would hold item 0, and know that agent 2 has the better item 2. *)
      assert (Second : forall C, In C (support L) -> item C 1 = item B 1 -> item C 2 = 2%nat).
      { intros C HC E. destruct (Holder C 2%nat HC); lia. }
      exfalso. generalize (never_better I eq_refl Normal HL Fair B 1 2 Drawn).
      rewrite (Second B Drawn eq_refl). intros Content.
      assert (Envy : value I 1 (item B 1) < value I 1 2) by now rewrite First.
      apply (Qlt_not_le _ _ Envy), Content; try (cbn; lia). intros C HC E. rewrite Second by easy.
      lra.
  Qed.
End Egalitarian.
