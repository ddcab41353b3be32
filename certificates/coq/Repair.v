(* Lemma 6.11, and its counterpart for rent: a solution of the LP, which may pay in matchings that
   it never draws, gives an epsilon-iEF pair with the same total of money. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings Interior.
Import ListNotations.
Open Scope Q_scope.

Section Repair.
  (* The sign is 1 for subsidies, and -1 for rent. *)
  Context (I : instance) (sign epsilon : Q) (Sign : sign = 1 \/ sign = -1) (Tolerance :
    0 < epsilon).
  Local Notation n := (agents I).

  Definition signed (Z : list column) : Prop :=
    forall c i, In c Z -> (i < n)%nat -> 0 <= sign * money c i.

  (* These columns pay only in matchings that they draw, and are as good as Z. *)
  Definition repairs (Z Y : list column) : Prop :=
    valid I Y /\ sum Y weight == 1 /\ meets I epsilon Y /\ signed Y /\
    (forall c, In c Y -> covered Y (outcome c) \/ forall i, (i < n)%nat -> money c i == 0) /\
    lp_cost I Y == lp_cost I Z /\
    forall i, (i < n)%nat -> lp_utility I Z i - epsilon <= lp_utility I Y i.

  Lemma money_le_cost Z c i : signed Z -> In c Z -> (i < n)%nat ->
    sign * money c i <= sign * lp_cost I Z.
  Proof.
    intros Signed Hc Hi%below. unfold lp_cost.
    rewrite <- sum_scale, <- (term_le_sum Z _ c); [| | easy].
    - rewrite <- sum_scale. apply (term_le_sum _ (fun i => sign * money c i)); [| easy].
      intros k ?%below. auto.
    - intros d Hd. rewrite <- sum_scale. apply sum_nonneg. intros k ?%below. auto.
  Qed.

  Context (Z : list column) (HZ : valid I Z) (One : sum Z weight == 1).
  Context (Meets : meets I 0 Z) (Signed : signed Z).

  Lemma without_money : sign * lp_cost I Z <= 0 -> repairs Z Z.
  Proof.
    intros Free. repeat (split; [easy || (apply meets_tolerant; auto; lra) |]).
    split; [| split; [easy | intros; lra]]. intros c Hc. right. intros i Hi.
    pose proof (money_le_cost Z c i Signed Hc Hi). pose proof (Signed c i Hc Hi).
    destruct Sign as [E | E]; rewrite E in *; lra.
  Qed.

  (* With two agents, one item tells the whole matching. So the money of a matching that is never
     drawn causes no envy, and can be paid in a matching that is drawn. *)
  Lemma with_two_agents : (n <= 2)%nat -> exists Y, repairs Z Y.
  Proof.
    intros Two. destruct (some_column Z One) as (base & Listed & Drawn).
    set (mass := class_sum same_bundles outcome Z weight).
    set (move A := if Qlt_le_dec 0 (mass A) then A else outcome base).
    set (moved c := {| outcome := move (outcome c); weight := weight c; money := money c |}).
    assert (Idle : forall c, In c Z -> move (outcome c) = outcome c \/ weight c == 0).
    { intros c Hc. unfold move. destruct (Qlt_le_dec _ _) as [| None]; [now left | right].
      unfold mass in None. rewrite <- (term_le_class _ same_bundles_spec) in None;
        [| apply HZ | easy].
      apply HZ in Hc. lra. }
    assert (Valid : valid I (map moved Z)).
    { intros ? (c & <- & []%HZ)%in_map_iff. split; [| easy]. simpl. unfold move.
      destruct (Qlt_le_dec _ _); [easy | now apply HZ]. }
    exists (map moved Z). split; [easy |]. split; [now rewrite sum_map |].
    split; [| split; [| split; [| split]]].
    - apply meets_tolerant; [lra | easy |]. intros i j k Hi Hj Hk Other.
      set (whole l := assign n (fun a => if a =? i then l else 1 - l)%nat).
      eapply Qle_trans; [apply (weigh_classes Nat.eqb Nat.eqb_spec (fun c => item (outcome c) i) Z
        (slack I 0 i k) (fun l => one_if (item (move (whole l)) i =? j))) |]; cycle 2.
      + unfold lp_row. rewrite sum_map. apply sum_le. intros c Hc.
        replace (whole (item (outcome c) i)) with (outcome c).
        * unfold holds, slack. cbn [outcome weight money moved].
          destruct (Idle c Hc) as [-> | ->]; lra.
        * destruct (HZ c Hc) as [(b & [Range Inj] & ->) _]. fold (assign n b).
          rewrite item_assign by easy. unfold whole, assign. f_equal. apply map_ext_in.
          intros a Ha%below. generalize (Range a Ha) (Range i Hi) (Inj a i Ha Hi).
          cases; [now subst | lia].
      + intros. apply one_if_range.
      + intros c Hc. apply Meets; auto. now apply (matching_items I), Hi; apply HZ.
    - intros ? i (c & <- & ?)%in_map_iff. now apply (Signed c).
    - intros ? (c & <- & Hc)%in_map_iff. left. simpl.
      assert (Kept : forall d, In d Z -> 0 < weight d -> covered (map moved Z) (outcome d)).
      { intros d Hd Pos. exists (moved d). split; [now apply in_map |]. simpl.
        destruct (Idle d Hd); [easy | lra]. }
      unfold move. destruct (Qlt_le_dec _ _) as [Pos |]; [| auto].
      rewrite <- (sum_zero Z (fun _ => 0)) in Pos by easy. apply sum_lt in Pos as (d & Hd & Pos).
      destruct (same_bundles_spec (outcome d) (outcome c)) as [<- |]; simpl in Pos;
        [apply Kept; [easy |] |]; lra.
    - unfold lp_cost. now rewrite sum_map.
    - intros i _. enough (lp_utility I Z i == lp_utility I (map moved Z) i) by lra.
      unfold lp_utility. rewrite sum_map. apply sum_ext. intros c Hc. simpl.
      destruct (Idle c Hc) as [-> | ->]; ring.
  Qed.

  (* Moving all the payments of a column by one amount changes no envy. *)
  Lemma signed_covering : (3 <= n)%nat -> exists Y, valid I Y /\ meets I epsilon Y /\ signed Y /\
    forall c, In c (Z ++ Y) -> covered Y (outcome c).
  Proof.
    intros Three. destruct (some_column Z One) as (base & Listed & Drawn).
    destruct (covering I epsilon Tolerance Three Z HZ Meets base Listed Drawn)
      as (Y & HY & Rows & Covers).
    set (shift c := {| outcome := outcome c; weight := weight c;
      money i := money c i - sign * least (upto n) (fun k => sign * money c k) |}).
    exists (map shift Y). split; [| split; [| split]].
    - intros ? (c & <- & ?)%in_map_iff. now apply (HY c).
    - intros i j k Hi Hj Hk Other. from (Rows i j k Hi Hj Hk Other). unfold lp_row.
      rewrite sum_map. apply sum_le. intros. unfold holds, slack. cbn [outcome weight money shift].
      lra.
    - intros ? i (c & <- & _)%in_map_iff Low%below%(least_le _ (fun k => sign * money c k)).
      cbn [money shift]. destruct Sign as [E | E]; rewrite E in *; lra.
    - assert (Kept : forall A, covered Y A -> covered (map shift Y) A).
      { intros A (c & ? & ?). exists (shift c). auto using in_map. }
      intros ? [| (c & <- & ?)%in_map_iff]%in_app_iff; simpl; auto using in_or_app.
  Qed.

  (* Mix in a little of those columns, and scale the LP's own money down to pay for them. *)
  Lemma by_mixing : (3 <= n)%nat -> 0 < sign * lp_cost I Z -> exists Y, repairs Z Y.
  Proof.
    intros (Y & HY & Rows & SignedY & Covers)%signed_covering Paid.
    set (m := sum Y weight). set (q := lp_cost I Y / lp_cost I Z).
    set (mix d := scaled (1 - d * m) (1 - d * q) Z ++ scaled d d Y).
    set (goods i j k := lp_row I epsilon (scaled 1 0 Z) i j k).
    set (cash i j k := lp_row I epsilon (scaled 0 1 Z) i j k).
    assert (Split : forall a b i j k,
      lp_row I epsilon (scaled a b Z) i j k == a * goods i j k + b * cash i j k).
    { intros. unfold goods, cash, lp_row, scaled. rewrite !sum_map, <- !sum_scale, <- sum_add.
      apply sum_ext. intros. unfold holds, slack. simpl. ring. }
    assert (Gain : forall a b G i, lp_utility I (scaled a b G) i ==
      a * sum G (fun c => weight c * utility I (outcome c) i) + b * sum G (fun c => money c i)).
    { intros. unfold lp_utility, scaled. rewrite sum_map, <- !sum_scale, <- sum_add.
      apply sum_ext. intros. simpl. ring. }
    destruct (some_small (fun d => (0 < 1 + d * - m /\ 0 < 1 + d * - q) /\
      meets I epsilon (mix d) /\
      forall i, In i (upto n) -> lp_utility I Z i - epsilon <= lp_utility I (mix d) i))
      as (d & D & [Weights Money] & MixRows & Utilities).
    { repeat apply small_and; try now apply small_linear.
      - apply (small_each I (fun i j k d => 0 <= lp_row I epsilon (mix d) i j k)).
        intros i j k Hi Hj Hk Other.
        specialize (Rows i j k Hi Hj Hk Other). pose proof (Meets i j k Hi Hj Hk Other) as Exact.
        pose proof (row_tolerant I epsilon Z i j k) as Tolerant.
        pose proof (Split 1 1 i j k) as Whole. rewrite row_scaled in Whole.
        pose proof (lp_chance_nonneg I Z i j HZ).
        destruct (Qlt_le_dec 0 (lp_chance Z i j)) as [Possible | Never].
        + eapply small_imp; [apply (small_linear (goods i j k + cash i j k)
            (lp_row I epsilon Y i j k - m * goods i j k - q * cash i j k)); nra |].
          intros d _ Slack. cbv beta in Slack. unfold mix. rewrite row_app, Split, row_scaled. lra.
        + assert (Zero : goods i j k == 0).
          { unfold goods, lp_row, scaled. rewrite sum_map. apply sum_zero. intros c Hc.
            pose proof (weighs_nonneg I Z i j c HZ Hc). unfold lp_chance in Never.
            rewrite <- (term_le_sum Z _ c) in Never;
              [| intros ?; now apply (weighs_nonneg I) | easy].
            unfold holds, slack in *. simpl. destruct (_ =? j); simpl in *; [| ring].
            assert (weight c == 0) as -> by lra. ring. }
          apply (small_imp _ _ (small_linear 1 (- q) eq_refl)). intros d ? ?.
          assert (0 <= cash i j k) by nra. unfold mix. rewrite row_app, Split, row_scaled, Zero.
          nra.
      - apply small_all. intros i _.
        set (have := sum Z (fun c => weight c * utility I (outcome c) i)).
        set (paid := sum Z (fun c => money c i)).
        apply (small_imp _ _ (small_linear epsilon (lp_utility I Y i - m * have - q * paid)
          Tolerance)).
        intros d _. unfold mix, lp_utility at 3. rewrite sum_app.
        fold (lp_utility I (scaled (1 - d * m) (1 - d * q) Z) i) (lp_utility I (scaled d d Y) i).
        rewrite !Gain. unfold lp_utility. rewrite !sum_add. fold have paid. lra. }
    exists (mix d). split; [apply valid_app; apply valid_scaled; auto; lra |]. split.
    { unfold mix, scaled. rewrite sum_app, !sum_map. simpl. rewrite !sum_scale, One. fold m. ring. }
    split; [easy |]. split; [| split; [| split]].
    - intros ? i [(c & <- & Hc)%in_map_iff | (c & <- & Hc)%in_map_iff]%in_app_iff Hi; simpl;
        [pose proof (Signed c i Hc Hi) | pose proof (SignedY c i Hc Hi)]; nra.
    - intros ? [(c & <- & Hc)%in_map_iff | (c & <- & Hc)%in_map_iff]%in_app_iff; simpl; left;
        apply covered_app; right; apply covered_scaled; auto using in_or_app.
    - assert (Cost : forall a b G, lp_cost I (scaled a b G) == b * lp_cost I G).
      { intros. unfold lp_cost, scaled. rewrite sum_map, <- sum_scale. apply sum_ext. intros.
        simpl. apply sum_scale. }
      unfold mix, lp_cost at 1. rewrite sum_app.
      fold (lp_cost I (scaled (1 - d * m) (1 - d * q) Z)) (lp_cost I (scaled d d Y)).
      rewrite !Cost. unfold q. field. nra.
    - intros i ?%below. auto.
  Qed.

  (* Each agent's payment in a matching is their money there, divided by its probability. *)
  Lemma realise Y : repairs Z Y -> exists L p, lottery_over (matching I) L /\ iEF_C I epsilon L p /\
    (forall A i, (i < n)%nat -> 0 <= sign * p A i) /\ cost I L p == lp_cost I Z /\
    forall i, (i < n)%nat -> lp_utility I Z i - epsilon <= net_utility I L p i.
  Proof.
    intros (HY & Total & Rows & SignedY & Covers & Cost & Utilities).
    set (L := map (fun c => (weight c, outcome c)) Y).
    set (within := class_sum same_bundles outcome Y).
    set (p A i := within (fun c => money c i) A / within weight A). exists L, p.
    assert (HL : lottery_over (matching I) L).
    { split; [| unfold L; now rewrite sum_map]. now intros x A (c & [= <- <-] & []%HY)%in_map_iff. }
    assert (Plain : forall f, expected L f = sum Y (fun c => weight c * f (outcome c))).
    { intros. unfold expected, L. now rewrite sum_map. }
    assert (Paid : forall w i, (i < n)%nat ->
      expected L (fun A => w A * p A i) == sum Y (fun c => w (outcome c) * money c i)).
    { intros w i Hi. rewrite Plain. apply (spread _ same_bundles_spec).
      intros c [(d & Hd & <- & Pos) |]%Covers; [left | auto].
      rewrite <- (term_le_class _ same_bundles_spec); [easy | apply HY | easy]. }
    assert (Mean : forall i, (i < n)%nat -> expected L (fun A => p A i)
      == sum Y (fun c => money c i)).
    { intros i Hi. rewrite <- (Qmult_1_l (expected _ _)), <- expected_scale, (Paid (fun _ => 1))
        by easy.
      rewrite sum_scale. ring. }
    split; [easy |]. split; [| split; [| split]].
    - apply rows_give_iEF; [apply (lottery_weighted HL) |].
      intros B i k HB%(drawn_allowed HL) Hi Hk.
      rewrite (matching_share I) by easy. set (j := item B i).
      enough (E : row I epsilon L p i [j] k == lp_row I epsilon Y i j k).
      { rewrite E. destruct (Nat.eq_dec i k) as [<- |];
          [| apply Rows; auto; now apply (matching_items I)].
        apply sum_nonneg. intros c Hc. pose proof (weighs_nonneg I Y i j c HY Hc). unfold slack.
        nra. }
      set (on A := one_if (same (share A i) [j])). unfold row.
      rewrite (expected_ext L _ (fun A =>
        on A * margin I epsilon unpaid i k A + on A * p A i - on A * p A k))
        by (intros; unfold on, margin, unpaid; ring).
      rewrite expected_sub, expected_add, !Paid, Plain, <- sum_add, <- sum_sub by easy.
      apply sum_ext. intros c [M _]%HY. unfold on, margin, unpaid, utility, holds, slack.
      rewrite !matching_worth, (matching_share I), same_single by easy. ring.
    - intros A i Hi. unfold p, Qdiv. rewrite Qmult_assoc. unfold within, class_sum.
      apply Qmult_le_0_compat; [rewrite <- sum_scale | apply Qinv_le_0_compat]; apply sum_nonneg;
        intros c Hc; pose proof (SignedY c i Hc Hi); destruct (HY c Hc), (same_bundles _ _); simpl;
          lra.
    - rewrite <- Cost. unfold cost, lp_cost. rewrite expected_sum, sum_swap. apply sum_ext.
      intros i ?%below. auto.
    - intros i Hi. rewrite (Utilities i Hi). unfold net_utility, lp_utility.
      rewrite expected_add, Mean, Plain, sum_add by easy. lra.
  Qed.

  Theorem repair : exists L p, lottery_over (matching I) L /\ iEF_C I epsilon L p /\
    (forall A i, (i < n)%nat -> 0 <= sign * p A i) /\ cost I L p == lp_cost I Z /\
    forall i, (i < n)%nat -> lp_utility I Z i - epsilon <= net_utility I L p i.
  Proof.
    enough (exists Y, repairs Z Y) as [Y ?%realise] by easy.
    destruct (Nat.le_gt_cases n 2); [now apply with_two_agents |].
    destruct (Qlt_le_dec 0 (sign * lp_cost I Z)); [now apply by_mixing | eauto using without_money].
  Qed.
End Repair.

Theorem subsidy_from_lp I epsilon Z : 0 < epsilon -> lp_solution I Z ->
  (forall c i, In c Z -> (i < agents I)%nat -> 0 <= money c i) ->
  exists L p, subsidy_pair I epsilon L p /\ cost I L p == lp_cost I Z.
Proof.
  intros Tolerance (HZ & One & Meets)%solution_rows Signs.
  destruct (repair I 1 epsilon (or_introl eq_refl) Tolerance Z HZ One Meets)
    as (L & p & HL & Fair & Pos & Cost & _).
  - intros c i Hc Hi. specialize (Signs c i Hc Hi). lra.
  - exists L, p. split; [| easy]. do 2 (split; [easy |]). intros A i _ ?%(Pos A). lra.
Qed.

Theorem rent_from_lp I R OPT epsilon Z : (0 < agents I)%nat -> 0 < epsilon -> lp_solution I Z ->
  (forall c i, In c Z -> (i < agents I)%nat -> money c i <= 0) -> lp_cost I Z == - R ->
  (forall i, (i < agents I)%nat -> OPT <= lp_utility I Z i) ->
  exists L p, rent_pair I R epsilon L p /\ OPT - epsilon <= least_utility I L p.
Proof.
  intros Somebody Tolerance (HZ & One & Meets)%solution_rows Signs Rent Reaches.
  destruct (repair I (-1) epsilon (or_intror eq_refl) Tolerance Z HZ One Meets)
    as (L & p & HL & Fair & Neg & Cost & Utilities).
  - intros c i Hc Hi. specialize (Signs c i Hc Hi). lra.
  - exists L, p. split.
    + do 2 (split; [easy |]). split; [intros A i _ ?%(Neg A) |]; lra.
    + apply (le_least _ _ O); [now apply below |]. intros i Hi%below.
      rewrite <- (Utilities i Hi), <- (Reaches i Hi). lra.
Qed.

(* LP (1) is LP (14) without money. *)
Theorem lp_1_is_iEF I L : lottery_over (matching I) L ->
  iEF I L <-> lp_solution I (map (fun o => {| outcome := snd o; weight := fst o; money _ :=
    0 |}) L).
Proof.
  intros HL. pose proof (lottery_weighted HL) as W. rewrite iEF_is_C. unfold lp_solution.
  assert (E : forall i j k, (i < agents I)%nat -> (k < agents I)%nat -> row I 0 L unpaid i [j] k ==
    sum L (fun o => one_if (item (snd o) i =? j) *
      (fst o * (value I i j - value I i (item (snd o) k)) + 0 - 0))).
  { intros i j k Hi Hk. apply sum_ext. intros [x A] [_ M]%HL. unfold margin, unpaid, utility.
    cbn [fst snd].
    rewrite !matching_worth, (matching_share I), same_single by easy. cases; subst; simpl; ring. }
  split.
  - intros Fair. split; [now intros ? ([x A] & <- & []%HL)%in_map_iff |].
    split; [rewrite sum_map; apply HL |]. intros i j k Hi Hk _. rewrite sum_map.
    cbn [outcome weight money].
    rewrite <- E by easy. now apply row_nonneg.
  - intros (_ & _ & Rows). apply rows_give_iEF; [easy |]. intros A i k M%(drawn_allowed HL) Hi Hk.
    rewrite (matching_share I), E by easy. destruct (Nat.eq_dec i k) as [<- | Other].
    + apply sum_nonneg. intros o _.
      destruct (Nat.eqb_spec (item (snd o) i) (item A i)) as [-> |]; simpl; lra.
    + specialize (Rows i (item A i) k Hi Hk Other). now rewrite sum_map in Rows.
Qed.
