(* The theorems that an exported file applies under rules, given marginals or an objective. *)
From Coq Require Import List PeanoNat ZArith QArith Qreduction Qminmax Qround Bool Lia Lqa.
From Exactief Require Import Definitions Rules Rationals Expectations Sums Fairness Search Checker.
Import ListNotations.
Local Open Scope Q_scope.

(* The tally of these coefficients is at least this bound. *)
Definition inequality := ((nat -> nat -> Q) * Q)%type.

(* There is a multiplier for each inequality on average. Each inequality that holds always has a
   factor, which brings its coefficients to whole numbers. *)
Record ruling := { on_average : list Z; factors : list Q }.

Lemma expected_over L f : expected L f == over L (fun o => fst o * f (snd o)).
Proof. apply over_eq. now intros []. Qed.

Lemma expected_eq L f g : (forall b, f b == g b) -> expected L f == expected L g.
Proof. intros H. rewrite !expected_over. apply over_eq. intros. now rewrite H. Qed.

Lemma inject_total {A} (f : A -> Z) l : inject_Z (total f l) == over l (fun a => inject_Z (f a)).
Proof. induction l; [easy |]. cbn [total]. now rewrite inject_Z_plus, over_cons, IHl. Qed.

Section Conditions.
  Context (I : instance) (C : conditions).
  Local Notation all := (everyone I).

  Lemma tally_over t b : tally I t b = over all (fun i => t i (item b i)).
  Proof. reflexivity. Qed.

  Lemma tally_opp t b : tally I (fun i j => - t i j) b == -1 * tally I t b.
  Proof. rewrite !tally_over, <- over_scale. apply over_eq. intros. ring. Qed.

  (** * Checking one lottery *)

  Definition quick_tally t b : Q := Qred (add_up all (fun i => t i (item b i))).
  Definition quick_mean (L : outcomes) f : Q := add_up L (fun o => fst o * f (snd o)).

  Lemma quick_tally_eq t b : quick_tally t b == tally I t b.
  Proof. unfold quick_tally. now rewrite Qred_correct, add_up_eq. Qed.

  Lemma quick_mean_eq L f : quick_mean L f == expected L f.
  Proof. unfold quick_mean. now rewrite add_up_eq, expected_over. Qed.

  Lemma quick_expected L t : quick_mean L (quick_tally t) == expected L (tally I t).
  Proof. rewrite quick_mean_eq. apply expected_eq, quick_tally_eq. Qed.

  Definition is_between (r : rule) (x : Q) : bool :=
    match lowest r with Some low => Qle_bool low x | None => true end &&
    match highest r with Some high => Qle_bool x high | None => true end.

  Lemma is_between_sound r x y : x == y -> is_between r x = true -> in_bounds r y.
  Proof.
    intros E [Low High]%andb_prop.
    split; intros bound H; rewrite H in *; rewrite <- E; now apply Qle_bool_iff.
  Qed.

  Definition on_all_edges {A} (f : nat -> nat -> A) : nat -> nat -> A :=
    on_edges (map (fun _ => seq 0 (items I)) all) f.

  Definition is_met (L : outcomes) : bool :=
    forallb (fun r => let t := quick_tally (on_all_edges (coefficient r)) in
      if always r then forallb (fun o =>
        is_between r (t (snd o))) L else is_between r (quick_mean L t))
      (rules C) &&
    match marginals C with
    | None => true
    | Some x => for_all_below (agents I) (fun i => for_all_below (items I) (fun j =>
        Qeq_bool (quick_mean L (fun b => if item b i =? j then 1 else 0)) (cell x i j)))
    end.

  Theorem met L : is_met L = true -> meets I C L.
  Proof.
    intros [Rules Chances]%andb_prop. rewrite forallb_forall in Rules. split.
    - intros r H%Rules. cbv zeta in H. unfold keeps.
      assert (E : forall b, quick_tally (on_all_edges (coefficient r)) b
        == tally I (coefficient r) b).
      { intros b. rewrite quick_tally_eq. apply over_eq. intros. unfold on_all_edges.
        now rewrite on_edges_eq. }
      destruct (always r).
      + rewrite forallb_forall in H. intros p b Inside%H _.
        exact (is_between_sound _ _ _ (E b) Inside).
      + revert H. apply is_between_sound. rewrite quick_mean_eq. now apply expected_eq.
    - intros x i j E Hi Hj. rewrite E in Chances. unfold chance. rewrite <- quick_mean_eq.
      apply Qeq_bool_iff. exact (for_all_below_sound _ _ (for_all_below_sound _ _ Chances i Hi) j
        Hj).
  Qed.

  Theorem scores t L W : Qeq_bool (quick_mean L (quick_tally t)) W = true -> expected L (tally I t)
    == W.
  Proof. intros <-%Qeq_bool_iff. now rewrite quick_expected. Qed.

  (** * The conditions as inequalities *)

  Definition sides (t : nat -> nat -> Q) (low high : option Q) : list inequality :=
    match low with Some x => [(t, x)] | None => [] end ++
    match high with Some x => [(fun i j => - t i j, - x)] | None => [] end.
  Definition of_rules (when : bool) : list inequality := flat_map (fun r =>
    if eqb (always r) when then sides (coefficient r) (lowest r) (highest r) else []) (rules C).

  (* A given chance is two inequalities on average. Edges with no chance are never used. *)
  Definition averages : list inequality := of_rules false ++
    match marginals C with
    | None => []
    | Some x => flat_map (fun '(i, j) =>
      sides (fun k l => if k =? i then if l =? j then 1 else 0 else 0)
        (Some (cell x i j)) (Some (cell x i j))) (list_prod all (seq 0 (items I)))
    end.
  Definition constraints : list inequality := of_rules true ++
    match marginals C with
    | None => []
    | Some x => [(fun i j => if Qeq_bool (cell x i j) 0 then -1 else 0, 0)]
    end.

  Lemma sides_hold (measure : (nat -> nat -> Q) -> Q) t low high s bound :
    measure (fun i j => - t i j) == -1 * measure t ->
    (forall x, low = Some x -> x <= measure t) /\ (forall x, high = Some x -> measure t <= x) ->
    In (s, bound) (sides t low high) -> bound <= measure s.
  Proof.
    intros E [Low High] [H | H]%in_app_iff; [destruct low | destruct high]; try easy;
      destruct H as [[= <- <-] | []]; [auto |]. specialize (High _ eq_refl). lra.
  Qed.

  Context (L : outcomes) (HL : lottery I L) (Meets : meets I C L).

  Lemma averages_hold t bound : In (t, bound) averages -> bound <= expected L (tally I t).
  Proof.
    assert (Opp : forall s, expected L (tally I (fun i j => - s i j))
      == -1 * expected L (tally I s)).
    { intros s. rewrite <- expected_scale. apply expected_eq, tally_opp. }
    intros [(r & Keeps%Meets & H)%in_flat_map | H]%in_app_iff.
    - unfold keeps in Keeps. destruct (always r); [easy |]. revert H.
      now apply (sides_hold (fun t => expected L (tally I t))).
    - destruct (marginals C) as [x |] eqn:E; [| easy].
      apply in_flat_map in H as ([i j] & [Hi%below Hj%below]%in_prod_iff & H). revert H.
      apply (sides_hold (fun t => expected L (tally I t))); [apply Opp |].
      enough (expected L (tally I (fun k l => if k =? i then if l =? j then 1 else 0 else 0))
        == cell x i j)
        by (split; intros y [= <-]; lra).
      rewrite <- (proj2 Meets x i j) by easy. apply expected_eq. intros b.
      now apply (over_only _ i (fun k => if item b k =? j then 1 else 0)).
  Qed.

  Lemma constraints_hold t bound b : drawn L b -> In (t, bound) constraints -> bound <= tally I t b.
  Proof.
    intros (p & Listed & Pos) [(r & Keeps%Meets & H)%in_flat_map | H]%in_app_iff.
    - unfold keeps in Keeps. destruct (always r); [| easy]. revert H.
      apply (sides_hold (fun t => tally I t b)); [apply tally_opp | now apply (Keeps p)].
    - destruct (marginals C) as [x |] eqn:E; [| easy]. destruct H as [[= <- <-] | []].
      apply over_nonneg. intros i Hi%below. destruct (Qeq_bool _ _) eqn:Never; [| easy].
      apply Qeq_bool_iff in Never. pose proof (chance_positive HL p b i Listed Pos) as Possible.
      rewrite (proj2 Meets x) in Possible; [lra | easy | easy | now apply (proj1 HL p b Listed)].
  Qed.

  (** * From inequalities to knapsacks and to a bonus on each edge *)

  (* An edge's size is what its coefficient falls short of its agent's greatest. *)
  Definition knapsack (row : inequality * Q) : sack :=
    let '(t, bound, factor) := row in
    let t := on_all_edges t in
    let factor := Qmax 0 factor in
    let top := stored all (fun i => fold_right Qmax (t i O) (map (t i) (seq 0 (items I)))) in
    (on_all_edges (fun i j => Z.max 0 (Qfloor (factor * (top i - t i j)))),
     Qfloor (factor * (add_up all top - bound))).

  Lemma knapsack_holds t bound factor b : assignment I b -> bound <= tally I t b ->
    holds (item b) all (knapsack (t, bound, factor)).
  Proof.
    intros A H. unfold knapsack, holds. cbn [fst snd]. set (s := on_all_edges t).
    set (top := stored all _). pose proof (Q.le_max_l 0 factor) as Pos.
    set (f := Qmax 0 factor) in *.
    unfold on_all_edges. split; [intros; rewrite on_edges_eq; lia |].
    rewrite <- (Qfloor_Z (total _ _)). apply Qfloor_resp_le. rewrite inject_total, add_up_eq.
    apply (Qle_trans _ (over all (fun i => f * (top i + -1 * t i (item b i))))).
    - apply over_le. intros i Hi%below. rewrite on_edges_eq.
      assert (Top : s i (item b i) <= top i).
      { unfold top. rewrite stored_eq. apply A, below in Hi. induction (seq 0 (items I)); [easy |].
        simpl. apply Q.max_le_iff. destruct Hi as [-> |]; [left; lra | auto]. }
      assert (E : s i (item b i) = t i (item b i)) by apply on_edges_eq. rewrite E in *.
      apply Z.max_case; [change (inject_Z 0) with 0; nra |].
      eapply Qle_trans; [apply Qfloor_le | lra].
    - rewrite over_scale, over_add, over_scale. rewrite tally_over in H. nra.
  Qed.

  Definition weighted (R : ruling) : list (inequality * Z) :=
    filter (fun r => (0 <? snd r)%Z) (combine averages (on_average R)).
  Definition owed (R : ruling) : Q := add_up (weighted R) (fun r => inject_Z (snd r) * snd (fst r)).
  Definition restricted (R : ruling) (scale : Q) (objective : nat -> nat -> Q) : restriction :=
    let rows := weighted R in
    {| sacks := map knapsack (combine constraints (factors R));
       bonus := on_all_edges (fun i j =>
         Qceiling (scale * objective i j + add_up rows (fun r =>
           inject_Z (snd r) * fst (fst r) i j))) |}.

  Lemma restricted_holds R scale objective b : drawn L b ->
    packs (item b) all (sacks (restricted R scale objective)).
  Proof.
    intros Drawn s ([[t bound] factor] & <- & H%in_combine_l)%in_map_iff.
    apply knapsack_holds; [now apply (drawn_assignment HL) | now apply constraints_hold].
  Qed.

  Lemma bonus_is_earned R scale objective : scale * expected L (tally I objective) + owed R
    <= mean L (earned I (restricted R scale objective)).
  Proof.
    apply (Qle_trans _ (expected L (fun b => scale * tally I objective b
      + over (weighted R) (fun r => inject_Z (snd r) * tally I (fst (fst r)) b)))).
    - rewrite expected_plus, expected_scale. apply Qplus_le_r. unfold owed.
      rewrite add_up_eq, expected_over.
      rewrite (over_eq L _ _ (fun o _ => Qeq_sym _ _ (over_scale _ (fst o) _))), over_swap.
      apply over_le. intros [[t bound] w] [H%in_combine_l%averages_hold Pos%Z.ltb_lt]%filter_In.
      cbn [fst snd] in *. rewrite Zlt_Qlt in Pos. change (inject_Z 0) with 0 in Pos.
      rewrite <- (expected_over L (fun b => inject_Z w * tally I t b)), expected_scale. nra.
    - apply (expected_le HL). intros _ b _ _. unfold earned. rewrite inject_total.
      rewrite (over_eq (weighted R) _ (fun r =>
        over all (fun i => inject_Z (snd r) * fst (fst r) i (item b i))))
        by (intros; now rewrite over_scale).
      rewrite over_swap, tally_over, <- over_scale, <- over_add. apply over_le. intros i _.
      cbn [bonus restricted]. unfold on_all_edges. rewrite on_edges_eq.
      eapply Qle_trans; [| apply Qle_ceiling]. now rewrite add_up_eq, Qle_lteq; right.
  Qed.

  (* Weak duality, with a weight on the welfare and a scale on the objective. *)
  Lemma duality v e R w scale objective epsilon : exact I epsilon v -> iEF I epsilon L ->
    is_bound I v e (restricted R scale objective) w = true ->
    inject_Z (Zpos (unit v) * weight e) * expected L (measure w I)
    + scale * expected L (tally I objective) <= inject_Z (bound e) - owed R.
  Proof.
    intros Units Fair H.
    apply (is_bound_sound I v e _ epsilon Units L HL Fair (restricted_holds R scale objective)) in
      H.
    pose proof (bonus_is_earned R scale objective).
    rewrite (mean_score I epsilon v Units), inject_Z_mult.
    enough (inject_Z (Zpos (unit v)) * inject_Z (weight e) *
      (mean L (score I v w) / inject_Z (Zpos (unit v)))
      == inject_Z (weight e) * mean L (score I v w)) by lra.
    now field.
  Qed.
End Conditions.

Definition no_objective (i j : nat) : Q := 0.

Theorem ruled_at_most u w e R I C epsilon W :
  in_units I epsilon u (fun v => (0 <? weight e)%Z &&
    Qle_bool (inject_Z (bound e) - owed I C R) (inject_Z (Zpos (unit v) * weight e) * W) &&
    is_bound I v e (restricted I C R 0 no_objective) w) = true ->
  forall L, lottery I L -> meets I C L -> iEF I epsilon L -> expected L (measure w I) <= W.
Proof.
  intros (v & E & [[D%Z.ltb_lt B%Qle_bool_iff]%andb_prop H]%andb_prop)%in_units_sound L HL M F.
  apply (duality I C L HL M _ _ _ _ _ _ _ E F) in H.
  assert (0 < inject_Z (Zpos (unit v) * weight e)) by (rewrite <- (Zlt_Qlt 0); lia). nra.
Qed.

Theorem objective_at_most u scale e R I C objective epsilon W :
  in_units I epsilon u (fun v => (weight e =? 0)%Z &&
    Qle_bool (inject_Z (bound e) - owed I C R) (inject_Z (Zpos scale) * W) &&
    is_bound I v e (restricted I C R (inject_Z (Zpos scale)) objective) Utilitarian) = true ->
  forall L, lottery I L -> meets I C L -> iEF I epsilon L -> expected L (tally I objective) <= W.
Proof.
  intros (v & E & [[D%Z.eqb_eq B%Qle_bool_iff]%andb_prop H]%andb_prop)%in_units_sound L HL M F.
  apply (duality I C L HL M _ _ _ _ _ _ _ E F) in H. rewrite D, Z.mul_0_r in H.
  change (inject_Z 0) with 0 in H. assert (0 < inject_Z (Zpos scale)) by easy. nra.
Qed.

Theorem ruled_impossible u e R I C epsilon :
  in_units I epsilon u (fun v => (weight e =? 0)%Z &&
    negb (Qle_bool (owed I C R) (inject_Z (bound e))) &&
    is_bound I v e (restricted I C R 0 no_objective) Utilitarian) = true ->
  ~ exists L, lottery I L /\ meets I C L /\ iEF I epsilon L.
Proof.
  intros (v & E & [[D%Z.eqb_eq B%negb_true_iff%not_le_bool]%andb_prop H]%andb_prop)%in_units_sound
    (L & HL & M & F).
  apply (duality I C L HL M _ _ _ _ _ _ _ E F) in H. rewrite D, Z.mul_0_r in H.
  change (inject_Z 0) with 0 in H. lra.
Qed.
