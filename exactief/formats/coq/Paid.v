(* The theorems that an exported file applies to a given lottery, with bundles or payments. *)
From Coq Require Import List PeanoNat ZArith QArith Qreduction Bool Lia Lqa.
From Exactief Require Import Bundles Rationals.
Import ListNotations.
Local Open Scope Q_scope.

Definition bundle_dec := list_eq_dec Nat.eq_dec.
Definition bundles_dec := list_eq_dec bundle_dec.
Definition equal (A B : bundles) : bool := if bundles_dec A B then true else false.

Lemma equal_spec A B : reflect (A = B) (equal A B).
Proof. unfold equal. destruct (bundles_dec A B); now constructor. Qed.

Lemma below i n : In i (seq 0 n) <-> (i < n)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma expected_over L f : expected L f = over L (fun o => fst o * f (snd o)).
Proof. reflexivity. Qed.

(* If w is constant on each class of a key, a sum of w * f can be taken class by class. *)
Lemma by_classes {X} (key : X -> bundles) (w f : X -> Q) l :
  (forall x y, In x l -> In y l -> key x = key y -> w x == w y) ->
  (forall x, In x l -> 0 <= w x * over l (fun y => if equal (key y) (key x) then f y else 0)) ->
  0 <= over l (fun x => w x * f x).
Proof.
  intros Same H.
  enough (Part : forall keys, NoDup keys -> incl keys (map key l) ->
    0 <= over l (fun x => if in_dec bundles_dec (key x) keys then w x * f x else 0)).
  { eapply Qle_trans; [apply (Part (nodup bundles_dec (map key l))) | apply over_le].
    - apply NoDup_nodup.
    - intros c. apply nodup_In.
    - intros x Hx. destruct (in_dec _ _ _) as [| []]; [lra | now apply nodup_In, in_map]. }
  induction 1 as [| c keys New _ IH]; [now rewrite over_zero |].
  intros [(x & <- & Hx)%in_map_iff Rest%IH]%incl_cons_inv. specialize (H x Hx).
  rewrite <- over_scale in H. eapply Qle_trans; [apply (Qplus_le_compat 0 _ 0 _ H Rest) |].
  rewrite <- over_add. apply over_le. intros y Hy.
  destruct (equal_spec (key y) (key x)) as [E | N], (in_dec bundles_dec (key y) keys),
    (in_dec bundles_dec (key y) (key x :: keys)) as [[] | Out]; try congruence; try lra;
    try (destruct Out; simpl; now auto).
  - now rewrite E in *.
  - now rewrite E in *.
  - rewrite (Same y x) by easy. lra.
Qed.

Section Instance.
  Context (I : instance) (L : outcomes).
  Local Notation all := (seq 0 (agents I)).

  Definition is_allocation (A : bundles) : bool :=
    match seats I with
    | None =>
      let owner j := hd O (filter (fun i => existsb (Nat.eqb j) (share A i)) all) in
      for_all_below (items I) (fun j => owner j <? agents I) &&
      equal A (map (fun i => filter (fun j => owner j =? i) (seq 0 (items I))) all)
    | Some seats =>
      let b := concat A in
      (length b =? agents I) && equal A (map (fun j => [j]) b) &&
      forallb (fun j => count_occ Nat.eq_dec b j <=? nth j seats O) b
    end.

  Lemma is_allocation_sound A : is_allocation A = true -> allocation I A.
  Proof.
    unfold is_allocation, allocation. destruct (seats I) as [seats |].
    - intros [[N%Nat.eqb_eq E]%andb_prop Fits]%andb_prop. exists (concat A).
      split; [easy |]. split; [now destruct (equal_spec A (map (fun j => [j]) (concat A))) |].
      intros j. destruct (in_dec Nat.eq_dec j (concat A)) as [J | J].
      + now apply Nat.leb_le, (proj1 (forallb_forall _ _) Fits).
      + apply (count_occ_not_In Nat.eq_dec) in J. lia.
    - intros [Range E]%andb_prop. eexists.
      split; [| exact (proj2 (reflect_iff _ _ (equal_spec _ _)) E)].
      intros j Hj. now apply Nat.ltb_lt, (for_all_below_sound _ _ Range).
  Qed.

  Theorem is_lottery :
    forallb (fun o => Qle_bool 0 (fst o) && is_allocation (snd o)) L &&
      Qeq_bool (add_up L fst) 1 = true ->
    lottery I L.
  Proof.
    intros [H One%Qeq_bool_iff]%andb_prop. rewrite add_up_eq in One. split; [| easy].
    rewrite forallb_forall in H. now intros x A [?%Qle_bool_iff ?%is_allocation_sound]%H%andb_prop.
  Qed.

  (** * Envy rows *)

  Context (epsilon : Q).

  Definition margin (p : payments) (i k : nat) (A : bundles) : Q :=
    worth I i (share A i) + p A i + epsilon - worth I i (share A k) - p A k.
  Definition row p i S k : Q := expected L (fun A => gets i S A * margin p i k A).

  Definition quick_margin (i k : nat) (A : bundles) (pay : nat -> Q) : Q :=
    let worth S := add_up S (fun j => nth j (nth i (values I) []) 0) in
    add (add (add (worth (share A i)) (- worth (share A k))) epsilon) (add (pay i) (- pay k)).
  Definition quick_row (p : payments) i S : nat -> Q :=
    let mine := map (fun o => (o, p (snd o)))
      (filter (fun o => if bundle_dec (share (snd o) i) S then true else false) L) in
    fun k => add_up mine (fun '(o, pay) => fst o * quick_margin i k (snd o) pay).

  Lemma quick_row_eq p i S k : quick_row p i S k == row p i S k.
  Proof.
    unfold quick_row, row. rewrite add_up_eq. unfold over at 1. rewrite map_map.
    change (fold_right Qplus 0 (map ?f ?l)) with (over l f). rewrite over_filter, expected_over.
    apply over_eq. intros o _. unfold gets, bundle_dec. destruct (list_eq_dec _ _ _); [| ring].
    unfold quick_margin, margin. rewrite !add_eq, !add_up_eq. unfold worth, sum, over. ring.
  Qed.

  Lemma row_given p i S k : 0 < chance L i S -> row p i S k == chance L i S *
    (worth I i S + given L i S (fun A => p A i) + epsilon
     - given L i S (fun A => worth I i (share A k) + p A k)).
  Proof.
    intros P. transitivity ((worth I i S + epsilon) * chance L i S
      + expected L (fun A => gets i S A * p A i)
      + -1 * expected L (fun A => gets i S A * (worth I i (share A k) + p A k))).
    - unfold row, chance. rewrite !expected_over, <- !over_scale, <- !over_add. apply over_eq.
      intros o _. unfold gets, margin. destruct (list_eq_dec _ _ _) as [-> |]; ring.
    - unfold given. field. lra.
  Qed.

  Theorem fair p : for_all_below (agents I) (fun i =>
    forallb (fun S => let row :=
      quick_row p i S in for_all_below (agents I) (fun k => Qle_bool 0 (row k)))
      (nodup bundle_dec (map (fun o => share (snd o) i) L))) = true -> iEF I epsilon L p.
  Proof.
    intros H i k S Hi Hk P. apply for_all_below_sound with (i := i) in H; [| easy].
    rewrite forallb_forall in H.
    destruct (in_dec bundle_dec S (map (fun o => share (snd o) i) L)) as [Held | Never].
    - apply (nodup_In bundle_dec), H in Held.
      apply for_all_below_sound with (i := k) in Held; [| easy].
      apply Qle_bool_iff in Held. rewrite quick_row_eq, row_given in Held by easy. nra.
    - unfold chance in P. rewrite expected_over, over_zero in P; [easy |]. intros o Ho. unfold gets.
      destruct (list_eq_dec _ _ _) as [<- |];
        [destruct Never; now apply (in_map (fun o => share (snd o) i)) | ring].
  Qed.

  Lemma row_nonneg p i S k : lottery I L -> iEF I epsilon L p -> (i < agents I)%nat ->
    (k < agents I)%nat ->
    0 <= row p i S k.
  Proof.
    intros [Pos _] Fair Hi Hk. destruct (Qlt_le_dec 0 (chance L i S)) as [P | Never].
    - rewrite row_given by easy. specialize (Fair i k S Hi Hk P). nra.
    - assert (Terms : forall o, In o L -> 0 <= fst o * gets i S (snd o)).
      { intros [x A] []%Pos. unfold gets. simpl. destruct (list_eq_dec _ _ _); lra. }
      unfold row. rewrite expected_over, over_zero; [easy |]. intros o Ho.
      pose proof (term_le_over L _ o Terms Ho) as Part. pose proof (Terms o Ho).
      unfold chance in Never. rewrite expected_over in Never. rewrite Qmult_assoc.
      assert (fst o * gets i S (snd o) == 0) as -> by (cbv beta in Part; lra). ring.
  Qed.

  (** * Kinds of payments *)

  Definition cells : list (Q * bundles * nat) := list_prod L all.
  Definition payee (K : kind) (c : Q * bundles * nat) : bundles :=
    let '(_, A, i) := c in
    match K with A_payments => [[i]] | B_payments => [share A i] | C_payments => [i] :: A end.
  Definition amount (p : payments) (c : Q * bundles * nat) : Q := p (snd (fst c)) (snd c).

  Lemma over_cells f : over cells f == over L (fun o => over all (fun i => f (o, i))).
  Proof.
    unfold cells. induction L as [| o rest IH]; [easy |]. rewrite over_cons, <- IH. clear. simpl.
    generalize (list_prod rest all). intros l. induction all; simpl; rewrite ?over_cons; [| lra].
    change (over [] _) with 0. ring.
  Qed.

  Lemma in_cells x A i : In (x, A, i) cells -> In A (map snd L) /\ (i < agents I)%nat.
  Proof. intros [H%(in_map snd) ?%below]%in_prod_iff. easy. Qed.

  Theorem has_kind K p : match K with
    | C_payments => true
    | _ => let paid := map (fun c => (payee K c, amount p c)) cells in
      forallb (fun c => match find (fun d => equal (fst d) (fst c)) paid with
        | Some d => Qeq_bool (snd c) (snd d) | None => false end) paid
    end = true -> of_kind K I L p.
  Proof.
    intros H A B i k ([x ?] & <- & HA)%in_map_iff ([y ?] & <- & HB)%in_map_iff Hi%below Hk%below.
    destruct K; [| | easy]; cbv zeta in H; rewrite forallb_forall in H; simpl; intros E;
      generalize (H _ (in_map _ _ _ (in_prod _ _ _ _ HA Hi)))
        (H _ (in_map _ _ _ (in_prod _ _ _ _ HB Hk)));
      cbn [fst snd payee]; rewrite E; (destruct (find _ _); [| easy]);
      intros First%Qeq_bool_iff Second%Qeq_bool_iff; unfold amount in *; simpl in *; lra.
  Qed.

  Theorem are_subsidies p : forallb (fun c => Qle_bool 0 (amount p c)) cells = true ->
    subsidies I L p.
  Proof.
    rewrite forallb_forall. intros H A i (o & <- & Ho)%in_map_iff Hi%below.
    apply Qle_bool_iff, (H (o, i)). now apply in_prod.
  Qed.

  Lemma cost_cells p : cost I L p == over cells (fun c => fst (fst c) * amount p c).
  Proof.
    rewrite over_cells. apply over_eq. intros o _. symmetry.
    apply (over_scale all (fst o) (p (snd o))).
  Qed.

  Theorem costs p W : Qeq_bool (add_up cells (fun c => fst (fst c) * amount p c)) W = true ->
    cost I L p == W.
  Proof. intros <-%Qeq_bool_iff. now rewrite add_up_eq, cost_cells. Qed.

  (** * Weak duality *)

  (* The row of this agent, with this bundle, towards the other agent has this weight. *)
  Record multiplier := Row { agent : nat; held : list nat; other : nat; weight : Q }.
  Context (Y : list multiplier).

  Definition are_multipliers : bool :=
    forallb (fun y => (agent y <? agents I) && (other y <? agents I) && Qle_bool 0 (weight y)) Y.
  Definition weighed (p : payments) : Q :=
    add_up Y (fun y => weight y * quick_row p (agent y) (held y) (other y)).

  (* The weighed rows grow by this much with each unit of the payment in a cell. *)
  Definition slope (c : Q * bundles * nat) : Q := let '(x, A, i) := c in
    x * add_up Y (fun y => add (if i =? agent y then weight y * gets (agent y) (held y) A else 0)
                               (if i =? other y then - weight y * gets (agent y) (held y) A else
                                 0)).

  Lemma multipliers_sound y : are_multipliers = true -> In y Y ->
    (agent y < agents I)%nat /\ (other y < agents I)%nat /\ 0 <= weight y.
  Proof.
    unfold are_multipliers. rewrite forallb_forall.
    now intros H [[?%Nat.ltb_lt ?%Nat.ltb_lt]%andb_prop ?%Qle_bool_iff]%H%andb_prop.
  Qed.

  Lemma weighed_nonneg p : are_multipliers = true -> lottery I L -> iEF I epsilon L p -> 0
    <= weighed p.
  Proof.
    intros Valid HL Fair. unfold weighed. rewrite add_up_eq. apply over_nonneg.
    intros y (? & ? & ?)%(multipliers_sound y Valid). rewrite quick_row_eq.
    apply Qmult_le_0_compat; [easy | now apply row_nonneg].
  Qed.

  Lemma weighed_affine p : are_multipliers = true ->
    weighed p == weighed unpaid + over cells (fun c => amount p c * slope c).
  Proof.
    intros Valid. unfold weighed. rewrite !add_up_eq.
    rewrite (over_eq cells _ (fun c => over Y (fun y => fst (fst c) *
      ((if snd c =? agent y then amount p c * (weight y * gets (agent y) (held y) (snd (fst c)))
        else 0) +
       (if snd c =? other y then amount p c * (- weight y * gets (agent y) (held y) (snd (fst c)))
         else 0))))).
    - rewrite over_swap, <- over_add. apply over_eq.
      intros y (Hi & Hk & _)%(multipliers_sound y Valid).
      rewrite !quick_row_eq, over_cells. unfold row.
      rewrite !expected_over, <- !over_scale, <- over_add.
      apply over_eq. intros o _. unfold amount. cbn [fst snd]. rewrite over_scale, over_add.
      rewrite !(over_only _ _ (fun i => p (snd o) i * _)) by easy. unfold margin, unpaid. ring.
    - intros [[x A] i] _. unfold slope. rewrite add_up_eq, <- !over_scale. apply over_eq.
      intros y _.
      rewrite add_eq. cbn [fst snd]. destruct (i =? agent y), (i =? other y); ring.
  Qed.

  Definition each_payee (K : kind) (f : Q * bundles * nat -> Q) (test : Q -> bool) : bool :=
    let terms := map (fun c => (payee K c, f c)) cells in
    forallb (fun key => test (Qred (add_up terms (fun t =>
      if equal (fst t) key then snd t else 0))))
      (nodup bundles_dec (map fst terms)).

  Lemma by_payees K f test p : each_payee K f test = true -> of_kind K I L p ->
    (forall c total, In c cells -> test total = true -> 0 <= amount p c * total) ->
    0 <= over cells (fun c => amount p c * f c).
  Proof.
    intros H Kind Sign. apply (by_classes (payee K)).
    - intros [[x A] i] [[y B] k] [HA Hi]%in_cells [HB Hk]%in_cells.
      specialize (Kind A B i k HA HB Hi Hk).
      unfold amount. destruct K; simpl; intros [=]; subst; auto. easy.
    - intros c Hc. unfold each_payee in H. rewrite forallb_forall in H. specialize (H (payee K c)).
      rewrite nodup_In, map_map in H. apply (Sign c) in H; [| easy | now apply (in_map (payee K))].
      rewrite Qred_correct, add_up_eq in H. unfold over in H. now rewrite map_map in H.
  Qed.

  Theorem envious p : lottery I L -> are_multipliers && negb (Qle_bool 0 (weighed p)) = true ->
    ~ iEF I epsilon L p.
  Proof.
    intros HL [Valid Below%negb_true_iff%not_le_bool]%andb_prop Fair%weighed_nonneg;
      [lra | easy ..].
  Qed.

  Theorem no_payments K : lottery I L ->
    are_multipliers && negb (Qle_bool 0 (weighed unpaid)) &&
      each_payee K (fun c => - slope c) (Qeq_bool 0) = true ->
    ~ exists p, of_kind K I L p /\ iEF I epsilon L p.
  Proof.
    intros HL [[Valid Below%negb_true_iff%not_le_bool]%andb_prop H]%andb_prop (p & Kind & Fair).
    apply weighed_nonneg in Fair; [| easy ..]. rewrite weighed_affine in Fair by easy.
    apply (by_payees _ _ _ p) in H; [| easy | intros c total _ <-%Qeq_bool_iff; lra].
    rewrite (over_eq _ _ (fun c => -1 * (amount p c * slope c))), over_scale in H by (intros; ring).
    lra.
  Qed.

  Theorem no_cheaper K W : lottery I L ->
    are_multipliers && Qle_bool W (- weighed unpaid) &&
    each_payee K (fun c => add (fst (fst c)) (- slope c)) (Qle_bool 0) = true ->
    forall p, of_kind K I L p -> subsidies I L p -> iEF I epsilon L p -> W <= cost I L p.
  Proof.
    intros HL [[Valid Bound%Qle_bool_iff]%andb_prop H]%andb_prop p Kind Pos Fair.
    apply weighed_nonneg in Fair; [| easy ..]. rewrite weighed_affine in Fair by easy.
    apply (by_payees _ _ _ p) in H; [| easy |].
    - rewrite (over_eq _ _ (fun c => fst (fst c) * amount p c + -1 * (amount p c * slope c))) in H
        by (intros; rewrite add_eq; ring).
      rewrite over_add, over_scale, <- cost_cells in H. lra.
    - intros [[x A] i] total []%in_cells ?%Qle_bool_iff.
      apply Qmult_le_0_compat; [now apply Pos | easy].
  Qed.
End Instance.
